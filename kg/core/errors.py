"""The errors that users are meant to read."""

from collections.abc import Callable


class KgError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(KgError):
    """Unusable input: names the file, the place in it (line, record, row) and the cause."""

    def __init__(self, source: str, cause: str, place: str = "") -> None:
        super().__init__(source, cause, place)
        self.source = source
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.source, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class StoreError(KgError):
    """The store cannot be opened or written."""


OnProblem = Callable[[InputError], None]
"""Told of each fault that a reader can step over. It may raise the fault to stop the reader."""


def refuse(problem: InputError) -> None:
    """The strict `OnProblem`."""
    raise problem
