"""Runs a module as a separate program, for long work that can go on beside this process's own."""

import os
import pickle
import sqlite3
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from subprocess import PIPE
from typing import IO, NoReturn

from kg.core.errors import KgError, StoreError
from kg.core.translation import _

_MOST_WAITING = 16


class Program:
    """Its standard input stays open for as long as this process wants it to go on."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process = process

    def send(self, messages: Iterable[object]) -> None:
        """A thread writes them, so that the next are made while the program is busy with one."""
        assert self._process.stdin
        sent: deque[Future[int]] = deque()
        try:
            with ThreadPoolExecutor(1) as thread:
                for message in messages:
                    if len(sent) > _MOST_WAITING:
                        sent.popleft().result()
                    sent.append(thread.submit(self._process.stdin.write, pickle.dumps(message)))
            for writing in sent:
                writing.result()
            self._process.stdin.flush()
        except BrokenPipeError:
            self.wait()
            raise

    def wait(self) -> None:
        """Wait for its end, and raise the error that it met, if any."""
        assert self._process.stdout
        if error := self._process.stdout.read():
            raise pickle.loads(error)
        if status := self._process.wait():
            cause = _("a helper process stopped with status {status}: is memory short?")
            raise StoreError(cause.fill(status=status))


@contextmanager
def started(module: str, *arguments: object) -> Iterator[Program]:
    command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    process = subprocess.Popen(
        command, stdin=PIPE, stdout=PIPE, env=environment, start_new_session=True
    )
    try:
        yield Program(process)
    finally:
        with suppress(BrokenPipeError), process:  # It may have ended with input still unsent.
            pass


def run_as_program(work: Callable[[IO[bytes]], object]) -> NoReturn:
    """The other side. `work` is given standard input, and an error goes back to `Program.wait`."""
    try:
        work(sys.stdin.buffer)
    except (KgError, OSError, sqlite3.Error) as error:
        os.write(1, pickle.dumps(error))
    except (EOFError, pickle.UnpicklingError):
        pass  # The process that started this one has given up.
    os._exit(0)  # A normal exit would take seconds to free millions of objects.
