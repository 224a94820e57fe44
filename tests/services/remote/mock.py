"""A small SPARQL store on loopback, with the faults of real ones on demand."""

import json
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pyoxigraph as ox

JSON = {"Content-Type": "application/sparql-results+json"}


@dataclass
class Request:
    text: str
    is_update: bool
    authorization: str | None


@dataclass
class MockStore:
    """`intercept(request)` may return (status, headers, body) to stand for the true reply."""

    store: ox.Store = field(default_factory=ox.Store)
    url: str = ""
    row_cap: int | None = None
    intercept: object = None
    requests: list[Request] = field(default_factory=list)

    def reply(self, form, authorization):
        [text] = form.get("update") or form["query"]
        request = Request(text, "update" in form, authorization)
        self.requests.append(request)
        if self.intercept and (reply := self.intercept(request)):
            return reply
        if request.is_update:
            self.store.update(text)
            return 204, {}, b""
        return self.answer(text, form.get("default-graph-uri"))

    def answer(self, text, graphs=None):
        graphs = graphs and [ox.NamedNode(iri) for iri in graphs]
        result = self.store.query(text, default_graph=graphs, named_graphs=graphs)
        if isinstance(result, ox.QueryTriples):
            triples = list(result)[: self.row_cap]
            body = ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES)
            return 200, {"Content-Type": "application/n-triples"}, body
        document = json.loads(result.serialize(format=ox.QueryResultsFormat.JSON))
        if "results" in document:
            del document["results"]["bindings"][self.row_cap or 10**9 :]
        return 200, JSON, json.dumps(document).encode()


@contextmanager
def mock_store():
    mock = MockStore()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            status, headers, body = mock.reply(form, self.headers["Authorization"])
            if status:  # else the connection just closes
                self.send_response(status)
                for name, value in ({"Content-Length": len(body)} | headers).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        mock.url = f"http://127.0.0.1:{server.server_port}/sparql"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mock
        finally:
            server.shutdown()
