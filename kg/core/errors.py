"""The errors that users are meant to read. Raise each with a message, so that it is translated."""

import errno
from collections.abc import Callable

from kg.core.translation import _, joined

_SYSTEM_CAUSES = {
    errno.ENOENT: _("No such file or directory"),
    errno.EACCES: _("Permission denied"),
    errno.EISDIR: _("Is a directory"),
    errno.ENOTDIR: _("Not a directory"),
    errno.EEXIST: _("File exists"),
    errno.ENAMETOOLONG: _("File name too long"),
    errno.ENOSPC: _("No space left on device"),
    errno.EROFS: _("Read-only file system"),
    errno.ECONNREFUSED: _("Connection refused"),
}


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
        where = joined(part for part in (self.source, self.place) if part)
        return _("{where}: {cause}", where=where, cause=self.cause) if where else self.cause


class StoreError(KgError):
    """The store cannot be opened or written."""


OnProblem = Callable[[InputError], None]
"""Told of each fault that a reader can step over. It may raise the fault to stop the reader."""


def refuse(problem: InputError) -> None:
    """The `OnProblem` of a caller who wants no fault stepped over."""
    raise problem


def system_cause(error: OSError) -> str:
    """Why the system refused, without the file's name. The usual causes can be translated."""
    return _SYSTEM_CAUSES.get(error.errno or 0) or error.strerror or str(error)
