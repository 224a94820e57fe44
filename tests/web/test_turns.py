import asyncio
import threading

from pyoxigraph import Store

from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.web import lanes


def test_work_leaves_the_event_loop_while_it_is_slow(tmp_path, monkeypatch):
    snapshot, lane = Snapshot(tmp_path, LocalGraph(Store())), lanes.Lane()

    def runs_on_the_loop(*, is_quick):
        monkeypatch.setattr(lanes, "QUICK_SECONDS", float("inf") if is_quick else -1)
        return asyncio.run(lane.run(snapshot, threading.get_ident)) == threading.get_ident()

    places = [runs_on_the_loop(is_quick=quick) for quick in (True, True, False, False, True, True)]
    assert places == [False, True, True, False, False, True]
