"""Worker processes for public queries: pyoxigraph cannot be interrupted, but a process can."""

import asyncio
import os
import pickle
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path

from kg.core.translation import _
from kg.services.sparql.limits import QueryLimits
from kg.services.sparql.query import QueryError
from kg.services.sparql.worker import LENGTH, Answer, Dataset, Job, out_of_memory

_START = "import sys; from kg.services.sparql.worker import main; main(int(sys.argv[1]))"
_START_SECONDS = 60


def _unavailable(message: str) -> QueryError:
    return QueryError(message, HTTPStatus.SERVICE_UNAVAILABLE)


class _Worker:
    def __init__(self, dataset: Dataset, limits: QueryLimits) -> None:
        self._limits = limits
        self._ready = False
        self._channel, theirs = socket.socketpair()
        with theirs:
            self._channel.sendall(pickle.dumps((dataset, limits)))
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, str(os.getpid())],
                cwd=Path(__file__).parents[3],  # so that it imports this `kg`, and no other
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,  # Ctrl-C is for the server, which then ends its workers
            )
        self._channel.setblocking(False)

    async def ask(self, job: Job) -> Answer | QueryError:
        """The worker's reply. If this raises an exception, the worker must be closed."""
        await self._wait_until_ready()
        try:
            async with asyncio.timeout(self._limits.seconds):
                await asyncio.get_running_loop().sock_sendall(self._channel, pickle.dumps(job))
                reply: Answer | QueryError = pickle.loads(await self._receive())
                return reply
        except TimeoutError:
            message = _("The query was stopped at the time limit of {seconds:g} s.")
            raise _unavailable(message.fill(seconds=self._limits.seconds)) from None
        except (EOFError, ConnectionError):
            raise self._cause_of_death() from None

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._channel.close()

    async def _wait_until_ready(self) -> None:
        if self._ready:
            return
        try:
            async with asyncio.timeout(_START_SECONDS):
                await self._receive()
        except (EOFError, OSError):
            raise _unavailable(_("A query worker could not open the data.")) from None
        self._ready = True

    async def _receive(self) -> bytearray:
        (length,) = LENGTH.unpack(await self._read(LENGTH.size))
        return await self._read(length)

    async def _read(self, length: int) -> bytearray:
        data = bytearray(length)
        rest = memoryview(data)
        while rest:
            count = await asyncio.get_running_loop().sock_recv_into(self._channel, rest)
            if not count:
                raise EOFError
            rest = rest[count:]
        return data

    def _cause_of_death(self) -> QueryError:
        self.process.kill()
        status = self.process.wait()
        if status == -signal.SIGABRT:  # The engine aborts when it cannot allocate memory.
            return out_of_memory(self._limits)
        if status in (-signal.SIGSEGV, -signal.SIGBUS):
            message = _("The query is too long or too deeply nested for the engine.")
            return QueryError(message, HTTPStatus.UNPROCESSABLE_ENTITY)
        return _unavailable(_("The query was interrupted."))


class WorkerPool:
    """Workers start when they are first needed. Cancelling `answer` ends the query."""

    def __init__(self, find_dataset: Callable[[], Dataset], limits: QueryLimits) -> None:
        self._find_dataset = find_dataset
        self._limits = limits
        self._places = asyncio.Semaphore(limits.workers)
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    @property
    def running(self) -> int:
        return len(self._busy)

    async def answer(self, job: Job) -> Answer:
        await self._wait_for_a_place()
        try:
            reply = await self._ask(await self._free_worker(), job)
        finally:
            self._places.release()
        if isinstance(reply, QueryError):
            raise reply
        return reply

    def close(self) -> None:
        self._closed = True
        for worker in list(self._busy):
            worker.process.kill()  # The request that is waiting for it will close it.
        while self._idle:
            self._idle.pop().close()

    async def _wait_for_a_place(self) -> None:
        try:
            # Long enough to outlast the queries that hold the places now, and as many again.
            async with asyncio.timeout(max(3 * self._limits.seconds, 10)):
                await self._places.acquire()
        except TimeoutError:
            raise _unavailable(_("Every query worker is busy. Try again later.")) from None

    async def _free_worker(self) -> _Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.process.poll() is None:
                return worker
            worker.close()
        dataset = await asyncio.to_thread(self._find_dataset)
        if self._closed:
            raise _unavailable(_("The server is stopping."))
        return _Worker(dataset, self._limits)

    async def _ask(self, worker: _Worker, job: Job) -> Answer | QueryError:
        self._busy.add(worker)
        try:
            reply = await worker.ask(job)
        except BaseException:
            worker.close()
            raise
        finally:
            self._busy.discard(worker)
        self._idle.append(worker)
        return reply
