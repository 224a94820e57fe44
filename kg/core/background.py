"""Long work in a thread that does not keep the process from stopping."""

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start the work. An executor's thread would be waited for at exit, and this one is not."""
    outcome: Future[T] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            # A pyoxigraph result must be dropped in the thread that made it.
            traceback.clear_frames(error.__traceback__)
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome
