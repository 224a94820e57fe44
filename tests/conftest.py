import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from kg.cli.main import main

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"
PREFIXES = """
@prefix : <http://example.org/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix kg: <https://rameau-kg.example/def/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix scheme: <http://data.bnf.fr/vocabulary/scheme/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""


def pytest_make_parametrize_id(val, argname):
    """Archives and workbooks hold the time of day, and parallel workers must agree on names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def real_data():
    """The folder of real library records, which the repository may not hold."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the real records (../shared/data) are not here")
    return SHARED_DATA


@pytest.fixture
def turtle(tmp_path):
    """Write Turtle, with the usual prefixes, to a file."""

    def write(text, name="data.ttl"):
        path = tmp_path / name
        path.write_text(PREFIXES + text, encoding="utf-8")
        return path

    return write


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def kg(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("KG_STORE", raising=False)
    monkeypatch.delenv("KG_RULES", raising=False)
    monkeypatch.delenv("KG_LANG", raising=False)

    def run(*arguments, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        stream = io.TextIOWrapper(io.BufferedReader(io.BytesIO(data)), encoding="utf-8")
        monkeypatch.setattr(sys, "stdin", stream)
        status = 0
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code or 0
        return Run(status, *capsys.readouterr())

    return run
