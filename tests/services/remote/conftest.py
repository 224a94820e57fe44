import pytest

from kg.store.transient import open_files
from tests.services.remote.mock import mock_store
from tests.services.remote.vocabulary import vocabulary


@pytest.fixture(autouse=True)
def _clean_environment(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for prefix in ("KG_ENDPOINT", "KG_PUBLISH"):
        for name in ("USER", "PASSWORD", "TOKEN"):
            monkeypatch.delenv(f"{prefix}_{name}", raising=False)


@pytest.fixture
def remote(monkeypatch):
    monkeypatch.setattr("kg.services.remote.client.FIRST_PAUSE", 0)
    with mock_store() as mock:
        yield mock


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("remote") / "vocabulary.ttl"
    path.write_text(vocabulary(60), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def snapshot(data):
    with open_files([data]) as snapshot:
        yield snapshot
