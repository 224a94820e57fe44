"""Short requests, taken one at a time.

pyoxigraph and SQLite let go of the interpreter at every row. Threads that all read rows then spend
more time handing it round than working, so a queue answers sooner than a pool. While requests are
quick they run on the event loop itself. After a slow one they move to a thread, and leave the loop
free for the others.
"""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot

QUICK_SECONDS = 0.05

T = TypeVar("T")


class Lane:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._is_quick = False

    async def run(self, snapshot: Snapshot, work: Callable[[], T]) -> T:
        loop = asyncio.get_running_loop()
        if not isinstance(snapshot.graph, LocalGraph):
            # Work on a remote graph mostly waits, and does better in the loop's pool.
            return await loop.run_in_executor(None, work)
        if self._is_quick:
            return self._timed(work)
        return await loop.run_in_executor(self._thread, self._timed, work)

    def _timed(self, work: Callable[[], T]) -> T:
        start = time.monotonic()
        try:
            return work()
        finally:
            self._is_quick = time.monotonic() - start < QUICK_SECONDS
