"""Short requests take turns, and no turn lasts longer than a fixed time.

pyoxigraph and SQLite release the interpreter's lock at every row. Threads that run side by side
then spend more time passing that lock round than working: replies took twice as long. So a request
runs in a thread and has the interpreter to itself, but only for one turn. If it has not finished
by then, it goes on in its thread while the server answers the others.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot

TURN_SECONDS = 0.02

T = TypeVar("T")

_threads = ThreadPoolExecutor(40, "kg-request")


async def in_turn(snapshot: Snapshot, work: Callable[[], T]) -> T:
    outcome = _threads.submit(work)
    # Work on a remote graph is mostly waiting, so it would gain nothing from a turn.
    if isinstance(snapshot.graph, LocalGraph) and wait([outcome], TURN_SECONDS).done:
        return outcome.result()
    return await asyncio.wrap_future(outcome)
