import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from kg import create_app, open_sample
from kg.services.search import finder


@pytest.mark.parametrize("other", ["/health", "/api/search?q=art", "/api/code?heading=Art"])
def test_a_request_that_never_ends_holds_up_no_other(other, monkeypatch):
    started, released = threading.Event(), threading.Event()
    search = finder.search

    def stalling(snapshot, text, **options):
        if text == "stall":
            started.set()
            released.wait()
        return search(snapshot, text, **options)

    monkeypatch.setattr(finder, "search", stalling)
    app = create_app(open_sample())
    with TestClient(app) as client, ThreadPoolExecutor(2) as pool:
        client.get("/api/search?q=quick")  # A quick request must earn the next one no trust.
        stalled = pool.submit(client.get, "/api/search?q=stall")
        try:
            assert started.wait(60)
            assert pool.submit(client.get, other).result(60).status_code == 200
            assert not stalled.done()
        finally:
            released.set()
        assert stalled.result().status_code == 200
