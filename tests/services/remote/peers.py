"""Real SPARQL stores, started on loopback in a folder of their own."""

import shutil
import socket
import subprocess
import sysconfig
from contextlib import contextmanager
from dataclasses import dataclass

import httpx
import pytest

from tests.web.running import wait_for

USER, PASSWORD = "publisher", "only-for-tests"
ROW_CAP = 300

VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
CaseMode = 2
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
MaxSortedTopRows = {sorted_rows}
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 10
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {row_cap}
"""


@dataclass
class Peer:
    for_reading: str
    for_writing: str

    def select(self, query):
        response = httpx.post(
            self.for_reading,
            data={"query": query},
            headers={"Accept": "application/sparql-results+json"},
            timeout=120,
            trust_env=False,
        )
        rows = response.raise_for_status().json()["results"]["bindings"]
        return [term["value"] for row in rows for term in row.values()]

    def update(self, text):
        login = httpx.DigestAuth(USER, PASSWORD)
        httpx.post(
            self.for_writing, data={"update": text}, auth=login, timeout=120, trust_env=False
        ).raise_for_status()


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _running(command, folder, ready):
    log = folder / "log"
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        wait_for(lambda: ready in log.read_text() or process.poll() is not None, 300)
        assert process.poll() is None, log.read_text()
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def virtuoso(folder):
    if not (shutil.which("virtuoso-t") and shutil.which("isql-vt")):
        pytest.skip("Virtuoso is not installed (Debian: virtuoso-opensource-7)")
    sql_port, http_port = _free_port(), _free_port()
    (folder / "virtuoso.ini").write_text(
        VIRTUOSO_INI.format(
            sql_port=sql_port, http_port=http_port, row_cap=ROW_CAP, sorted_rows=ROW_CAP
        )
    )
    with _running(["virtuoso-t", "+foreground"], folder, "Server online at"):
        grant = f"exec=USER_CREATE('{USER}', '{PASSWORD}'); GRANT SPARQL_UPDATE TO \"{USER}\";"
        # A new database has this administrator's account.
        subprocess.run(
            ["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", grant],
            check=True,
            capture_output=True,
        )
        url = f"http://127.0.0.1:{http_port}"
        yield Peer(f"{url}/sparql", f"{url}/sparql-auth")


@contextmanager
def oxigraph(folder):
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or shutil.which(
        "oxigraph"
    )
    if not program:
        pytest.skip("the oxigraph server is not installed (`make test-peers` installs it)")
    address = f"127.0.0.1:{_free_port()}"
    with _running([program, "serve", "--location", "db", "--bind", address], folder, "Listening"):
        yield Peer(f"http://{address}/query", f"http://{address}/update")
