import socket
from base64 import b64encode

import pytest

from kg.core.errors import InputError
from kg.core.translation import translate
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Credentials, Endpoint, RemoteError, TooCostly
from kg.services.remote.results import RESULTS, read_results
from tests.services.remote.mock import JSON


def ask(client):
    return client.query("ASK {}", RESULTS, read_results)


def first(*replies):
    pending = list(replies)
    return lambda request: pending and pending.pop(0)


@pytest.mark.parametrize(
    "fault",
    [
        (503, {}, b"busy"),
        (500, {}, b"deadlock"),
        (None, {}, b""),
        (200, JSON, b'{"head": {}, "boo'),
        (200, JSON | {"Content-Length": 999}, b"{}"),
    ],
    ids=["busy", "error", "hung up", "cut JSON", "short body"],
)
def test_a_passing_fault_is_retried_and_a_lasting_one_reported(remote, fault):
    remote.intercept = first(fault, fault)
    assert ask(Client(Endpoint(remote.url, retries=2))) is True
    remote.intercept = first(fault, fault)
    with pytest.raises(RemoteError):
        ask(Client(Endpoint(remote.url, retries=1)))
    assert len(remote.requests) == 5


def test_pauses_double_and_heed_retry_after(remote, monkeypatch):
    pauses = []
    monkeypatch.setattr("kg.services.remote.client.FIRST_PAUSE", 1)
    monkeypatch.setattr(
        "kg.services.remote.client.time", type("Clock", (), {"sleep": pauses.append})
    )
    remote.intercept = first((503, {}, b""), (503, {}, b""), (429, {"Retry-After": 30}, b""))
    assert ask(Client(Endpoint(remote.url))) is True
    assert pauses == [1, 2, 30]


@pytest.mark.parametrize(
    ("reply", "told"),
    [
        ((400, {}, b"bad query\nand more"), "status 400 bad query$"),
        ((302, {"Location": "/elsewhere"}, b""), "moved to /elsewhere"),
        ((200, {"Content-Type": "text/html"}, b"<html>"), "a web page"),
        ((401, {"WWW-Authenticate": "Bearer"}, b""), "access refused"),
    ],
)
def test_a_refusal_is_told_at_once(remote, reply, told):
    remote.intercept = lambda request: reply
    with pytest.raises(RemoteError, match=told):
        ask(Client(Endpoint(remote.url)))
    assert len(remote.requests) == 1


def test_a_partial_reply_with_status_200_is_not_taken(remote):
    remote.intercept = first((200, JSON | {"X-SQL-State": "S1TAT"}, b'{"boolean": true}'))
    with pytest.raises(TooCostly):
        ask(Client(Endpoint(remote.url)))


def test_a_store_that_never_answered_is_not_waited_for():
    notices = []
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        endpoint = Endpoint(f"http://127.0.0.1:{closed.getsockname()[1]}/sparql")
        with pytest.raises(RemoteError, match="no reply"):
            ask(Client(endpoint, notify=notices.append))
    assert notices == []


def test_a_password_is_sent_in_clear_only_once_the_store_asks_for_it(remote):
    basic = "Basic " + b64encode(b"marie:secret").decode()
    challenge = (401, {"WWW-Authenticate": 'Basic realm="store"'}, b"")
    client = Client(Endpoint(remote.url, credentials=Credentials("marie", "secret")))
    ask(client)
    remote.intercept = lambda request: request.authorization != basic and challenge
    assert [ask(client), ask(client)] == [True, True]
    assert [request.authorization for request in remote.requests] == [None, None, basic, basic]
    with pytest.raises(RemoteError, match="access refused"):
        ask(Client(Endpoint(remote.url, credentials=Credentials("marie", "wrong"))))


@pytest.mark.parametrize(
    "url", ["file:///data.ttl", "example.org/sparql", "http://a:secret@127.0.0.1/", "http://a:b/"]
)
def test_a_bad_url_is_refused_without_showing_a_password(url):
    with pytest.raises(InputError) as refusal:
        Endpoint(url)
    assert "secret" not in str(refusal.value)


def test_where_queries_and_updates_go():
    for given in ("query", "update"):
        endpoint = Endpoint(f"https://a.example/{given}")
        assert endpoint.for_queries == "https://a.example/query"
        assert endpoint.for_updates == "https://a.example/update"
    assert Endpoint("https://a.example/sparql").for_updates == "https://a.example/sparql"


@pytest.mark.parametrize(
    ("fault", "french"),
    [
        ((403, {}, b""), "accès refusé (statut 403)"),
        ((None, {}, b""), "pas de réponse (la connexion a été fermée)"),
        ((200, JSON, b"{}"), "réponse illisible (ce ne sont pas des résultats SPARQL)"),
    ],
)
def test_failures_and_retries_are_told_in_french(remote, fault, french):
    notices = []
    remote.intercept = first((503, {}, b""), fault)
    with pytest.raises(RemoteError) as raised:
        ask(Client(Endpoint(remote.url, retries=1), notify=notices.append))
    assert translate(raised.value, "fr") == f"{remote.url} : {french}"
    assert translate(notices[0], "fr") == f"{remote.url} : statut 503 ; nouvel essai dans 0 s"
