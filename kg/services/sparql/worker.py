"""The process that evaluates public queries, one at a time, and that the server may kill.

Its standard input is a socket to the server. It reads a `Dataset` and the limits, then answers
each `Job` with an `Answer` or a `QueryError`.
"""

import io
import os
import pickle
import re
import resource
import signal
import socket
import struct
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

import pyoxigraph as ox

from kg.core.translation import _
from kg.services.sparql.formats import ResultFormat, formats_for, write_result
from kg.services.sparql.limits import MEGABYTE, QueryLimits
from kg.services.sparql.query import Query, QueryError, QueryResult, evaluate, evaluation_failure

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

LENGTH = struct.Struct("!Q")
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Dataset(Protocol):
    """Where a worker finds the data. It is sent to the worker, which opens it."""

    def open(self) -> Callable[[Query], QueryResult]: ...


@dataclass(frozen=True, slots=True)
class DatabaseFolder:
    path: Path

    def open(self) -> Callable[[Query], QueryResult]:
        return partial(evaluate, ox.Store.read_only(str(self.path)))


class Offer(NamedTuple):
    """A format, under the media type by which the client asked for it."""

    media_type: str
    format: ResultFormat


class Job(NamedTuple):
    """A query, with a format for a table and one for a graph: only parsing tells which it gives."""

    query: Query
    table: Offer | None
    graph: Offer | None


class Answer(NamedTuple):
    media_type: str
    body: bytes


def out_of_memory(limits: QueryLimits) -> QueryError:
    message = _(
        "The query was stopped at the memory limit of {size} MB. Sort, group or join fewer rows."
    )
    return QueryError(message.fill(size=limits.memory_mb), HTTPStatus.UNPROCESSABLE_ENTITY)


class _BoundedBuffer(io.BytesIO):
    def __init__(self, megabytes: int) -> None:
        super().__init__()
        self._megabytes = megabytes

    def write(self, data: "ReadableBuffer", /) -> int:
        if self.tell() + memoryview(data).nbytes > self._megabytes * MEGABYTE:
            message = _(
                "The result passes the size limit of {size} MB. "
                "Ask for it in parts, with LIMIT and OFFSET."
            )
            raise QueryError(message.fill(size=self._megabytes), HTTPStatus.UNPROCESSABLE_ENTITY)
        return super().write(data)


def _answer(result: QueryResult, job: Job, limits: QueryLimits) -> Answer:
    is_graph = isinstance(result, ox.QueryTriples)
    offer = job.graph if is_graph else job.table
    if offer is None:
        known = ", ".join(dict.fromkeys(each.syntax for each in formats_for(graph=is_graph)))
        message = _("This query's result comes as {formats}.", formats=known)
        raise QueryError(message, HTTPStatus.NOT_ACCEPTABLE)
    # The result is written whole before it is sent, so a failure never looks like a short result.
    buffer = _BoundedBuffer(limits.result_mb)
    write_result(result, offer.format, buffer)
    body = buffer.getvalue()
    if offer.format.is_xml and _NOT_IN_XML.search(body):
        message = _(
            "The result holds a control character that XML cannot carry. Ask for another format."
        )
        raise QueryError(message, HTTPStatus.NOT_ACCEPTABLE)
    return Answer(offer.media_type, body)


def _reply(run: Callable[[Query], QueryResult], job: Job, limits: QueryLimits) -> bytes:
    try:
        return _packed(_answer(run(job.query), job, limits))
    except QueryError as error:
        return _packed(error)
    except MemoryError:
        return _packed(out_of_memory(limits))
    except (OSError, RuntimeError, SyntaxError, ValueError) as error:
        return _packed(evaluation_failure(error))


def _packed(message: Answer | QueryError | None) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def _restrain(limits: QueryLimits) -> None:
    os.nice(10)  # pages come before queries when the processors are busy
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    memory = limits.memory_mb * MEGABYTE
    with suppress(ValueError):  # a lower limit is already in force
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _die_with(server: int) -> None:
    while os.getppid() == server:
        time.sleep(0.25)
    os.kill(os.getpid(), signal.SIGKILL)


def main(server: int) -> None:
    threading.Thread(target=_die_with, args=(server,), daemon=True).start()
    with socket.socket(fileno=0) as channel, channel.makefile("rb") as incoming:
        dataset, limits = pickle.load(incoming)
        run = dataset.open()
        _restrain(limits)
        channel.sendall(_packed(None))  # This tells the server that the worker is ready.
        while incoming.peek(1):
            channel.sendall(_reply(run, pickle.load(incoming), limits))
