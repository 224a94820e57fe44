import asyncio

import pytest

from kg.core.errors import StoreError
from kg.core.snapshot import Snapshot
from kg.services.sparql.limits import QueryLimits
from kg.web.service import Service


class Shelf:
    """Stands for a store, and notes what is done to it."""

    def __init__(self, folder):
        self.folder = folder
        self.current = "first"
        self.events = []

    def current_id(self):
        return self.current

    def open(self):
        if self.current == "damaged":
            raise StoreError("it is damaged")
        snapshot = Snapshot(self.folder / self.current, graph=None)
        snapshot.on_close.callback(self.events.append, f"closed {snapshot.id}")
        return snapshot

    def clear_unused(self):
        self.events.append("cleared")


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.005)


@pytest.fixture
def shelf(tmp_path, monkeypatch):
    monkeypatch.setattr("kg.web.service.POLL_SECONDS", 0.005)
    return Shelf(tmp_path)


def test_a_snapshot_is_warmed_before_the_swap_and_closed_after_its_last_request(shelf):
    def cache(snapshot):
        shelf.events.append(f"warmed {snapshot.id}, serving {service.current.snapshot.id}")

    async def scenario():
        maintenance = asyncio.create_task(service.maintain(shelf))
        first = service.current
        first.requests += 1
        shelf.current = "second"
        await until(lambda: service.current is not first)
        await asyncio.sleep(0.1)
        shelf.events.append("request ends")
        first.requests -= 1
        await until(lambda: "cleared" in shelf.events)
        maintenance.cancel()

    service = Service(shelf.open(), QueryLimits(), [cache])
    asyncio.run(scenario())
    assert shelf.events == [
        "warmed first, serving first",
        "warmed second, serving first",
        "request ends",
        "closed first",
        "cleared",
    ]


def test_a_snapshot_that_does_not_open_is_reported_once_and_the_next_is_taken(shelf, caplog):
    async def scenario():
        maintenance = asyncio.create_task(service.maintain(shelf))
        shelf.current = "damaged"
        await until(lambda: caplog.messages)
        await asyncio.sleep(0.1)
        assert service.current.snapshot.id == "first"
        shelf.current = "third"
        await until(lambda: service.current.snapshot.id == "third")
        maintenance.cancel()

    service = Service(shelf.open(), QueryLimits(), [])
    asyncio.run(scenario())
    assert caplog.text.count("it is damaged") == 1
