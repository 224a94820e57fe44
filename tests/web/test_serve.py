import re
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from kg.cli.serving import print_summary
from kg.services.validation.engine import default_report
from kg.store.store import Store
from kg.store.transient import open_files
from tests.web.running import RUNAWAY, is_alive, kg_serve, wait_for

MUSIC = """
:music a skos:Concept ; skos:prefLabel "Musique"@fr ;
    skos:closeMatch <http://dewey.info/class/780/> .
:jazz a skos:Concept ; skos:prefLabel "Jazz"@fr ; skos:broader :music .
"""
COUNT = "SELECT (COUNT(*) AS ?n) { ?heading a kg:Heading }"


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_it_starts_with_a_summary_and_stops_leaving_nothing(turtle, tmp_path, stop):
    if signal.getsignal(stop) == signal.SIG_IGN and stop == signal.SIGHUP:
        pytest.skip("the tests run under nohup")
    with kg_serve(tmp_path, turtle(MUSIC)) as server, ThreadPoolExecutor() as clients:
        assert "2 concepts: 1 with recorded codes, 1 with inferred codes" in server.output
        assert re.search(r"Violations: \d+. Warnings: \d+. Information: \d+", server.output)
        assert server.url.startswith("http://127.0.0.1:")
        assert server.temporary_files
        cut_short = clients.submit(server.query, RUNAWAY)
        wait_for(lambda: server.health()["queries"])
        [worker] = server.workers
        server.process.send_signal(stop)
        assert server.process.wait(30) == 0
        assert cut_short.result().status_code == 503
        assert (server.temporary_files, is_alive(worker), server.errors) == ([], False, "")


def test_a_large_store_starts_without_waiting_for_validation(turtle, monkeypatch, capsys):
    started = threading.Event()
    monkeypatch.setattr("kg.cli.serving.MAX_VALIDATED_BEFORE_START", 1)
    monkeypatch.setattr(
        "kg.cli.serving.default_report", lambda data: started.wait(30) and default_report(data)
    )
    with open_files([turtle(MUSIC)]) as snapshot:
        print_summary(snapshot)
        assert "Violations" not in capsys.readouterr().out
        started.set()
        wait_for(lambda: "Violations" in capsys.readouterr().out)


def test_a_busy_port_is_told_before_any_loading(kg):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        run = kg("serve", "not-even-read.ttl", "--port", port)
    assert run.status == 2
    assert f"port {port} is already in use" in run.err


def test_a_new_snapshot_is_taken_up_without_a_failed_request(turtle, tmp_path):
    store = Store(tmp_path / "kg-store")
    store.load([turtle(MUSIC)])
    first = store.current_id()
    done = threading.Event()

    def keep_asking():
        counts = []
        while "3" not in counts and not done.wait(0.05):
            server.client.get("/api/search?q=jazz").raise_for_status()
            [row] = server.query(COUNT).raise_for_status().json()["results"]["bindings"]
            counts.append(row["n"]["value"])
        return counts

    with kg_serve(tmp_path) as server, ThreadPoolExecutor() as clients:
        asking = [clients.submit(keep_asking) for _ in range(2)]
        try:
            store.load([turtle(':bop a skos:Concept ; skos:prefLabel "Be-bop"@fr .', "more.ttl")])
            assert [set(each.result(120)) for each in asking] == [{"2", "3"}] * 2
        finally:
            done.set()
        assert server.health()["snapshot"] == store.current_id()
        wait_for(lambda: not (store.path / "snapshots" / first).exists())
        # Deleted files take up the disk for as long as they are open.
        wait_for(lambda: not any(first in path for path in server.open_files), seconds=10)
        assert "Traceback" not in server.errors
