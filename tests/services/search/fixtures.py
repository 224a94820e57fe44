"""Snapshots shared by the tests of everything that reads the search index."""

import tempfile
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from kg.store.transient import open_files
from kg.web.app import create_app
from tests.conftest import PREFIXES

EX = "http://example.org/"
HORSES = "http://data.bnf.fr/ark:/12148/cb100000011"
FRANCE = "https://data.bnf.fr/ark:/12148/cb100000022"


def open_turtle(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.ttl"
        path.write_text(PREFIXES + text, encoding="utf-8")
        return open_files([path])


def labels(entries):
    return [entry["label"] if isinstance(entry, dict) else entry.label for entry in entries]


@pytest.fixture(scope="session")
def library():
    with open_files([Path(__file__).with_name("library.ttl")]) as snapshot:
        yield snapshot


@pytest.fixture(scope="session")
def client(library):
    return TestClient(create_app(library), follow_redirects=False)
