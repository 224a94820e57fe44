"""Latency of a running server, on loopback."""

import http.client
import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

from benchmarks.processes import BIN, free_port, running
from benchmarks.vocabulary import ADJECTIVES, SUBDIVISIONS
from kg.services.sparql.stored import stored_queries
from kg.store.store import Store

CLIENTS = 8
REQUESTS = 2_000
WARM_UP = 200
QUERY_RUNS = 5


def serving(store, headings):
    port = free_port()
    with running(BIN / "kg", "serve", "--store", store, "--port", port):
        _wait(port, "/health", lambda body: json.loads(body)["warm"])
        for name, paths in _requests(headings).items():
            _latencies(port, paths[:WARM_UP])
            cuts = statistics.quantiles(_latencies(port, paths[WARM_UP:]), n=100)
            yield (
                f"{name}, {CLIENTS} clients",
                f"p95 {cuts[94]:.0f} ms, median {cuts[49]:.0f} ms",
                "",
            )
        yield from _stored_queries(store, port)


def _requests(headings):
    draw = random.Random(624)
    endings = [*(f" {word}" for word in ADJECTIVES), *(f" -- {word}" for word in SUBDIVISIONS)]
    # Prefixes as they are typed, and headings that are in no file.
    paths = {
        "search": lambda h: _path("/api/search", q=h.label[: draw.randint(2, 12)]),
        "concept": lambda h: _path("/api/concept", uri=h.iri),
        "concept in Turtle": lambda h: _path("/resource", uri=h.iri),
        "concept page": lambda h: _path("/resource", uri=h.iri, format="html"),
        "code": lambda h: _path("/api/code", heading=h.word + draw.choice(endings)),
    }
    # Each draws its own headings, so that none finds them cached by the one before.
    return {
        name: [path(heading) for heading in draw.choices(headings, k=WARM_UP + REQUESTS)]
        for name, path in paths.items()
    }


def _stored_queries(store, port):
    peer_port = free_port()
    with Store(store).open() as snapshot:
        arguments = ("--location", snapshot.graph_folder, "--bind", f"127.0.0.1:{peer_port}")
        with running(BIN / "oxigraph", "serve-read-only", *arguments):
            _wait(peer_port, "/", bool)
            for name, query in sorted(stored_queries().items()):
                ours, theirs = (
                    statistics.median(_client(at, [_path(path, query=query.text())] * QUERY_RUNS))
                    for at, path in ((port, "/sparql"), (peer_port, "/query"))
                )
                yield f"/sparql {name}", f"{ours:.1f} ms", f"oxigraph server: {theirs:.1f} ms"


def _path(path, **parameters):
    return f"{path}?{urlencode(parameters)}"


def _latencies(port, paths):
    with ThreadPoolExecutor(CLIENTS) as pool:
        shares = pool.map(lambda n: _client(port, paths[n::CLIENTS]), range(CLIENTS))
        return [latency for share in shares for latency in share]


def _client(port, paths):
    latencies = []
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=300)) as connection:
        for path in paths:
            start = time.perf_counter()
            _get(connection, path)
            latencies.append(1000 * (time.perf_counter() - start))
    return latencies


def _get(connection, path):
    connection.request("GET", path, headers={"Accept": "*/*"})
    response = connection.getresponse()
    body = response.read()
    if response.status != 200:
        raise RuntimeError(f"{path} gave {response.status}: {body[:200]!r}")
    return body


def _wait(port, path, is_ready):
    for _ in range(1200):
        try:
            with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                if is_ready(_get(connection, path)):
                    return
        except ConnectionError:
            pass
        time.sleep(0.5)
    raise RuntimeError(f"the server on port {port} was not ready in ten minutes")
