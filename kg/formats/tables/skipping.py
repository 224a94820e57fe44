"""Names what a list holds that is not read. Python prints these warnings on standard error."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from kg.core.errors import InputError

MOST_NAMED = 20
_log = logging.getLogger("kg.tables")
_collected: ContextVar[list[InputError] | None] = ContextVar("skipped", default=None)


def report_skipped(name: str, why: str, skipped: Sequence[tuple[str, str]]) -> None:
    """`skipped` holds the place and the text of each thing that is left out for this reason."""
    for place, text in skipped[:MOST_NAMED]:
        shown = f": {text[:80]!r}" if text else ""
        _tell(InputError(name, f"skipped {why}{shown}", place))
    if more := len(skipped[MOST_NAMED:]):
        _tell(InputError(name, f"skipped {why}, {more:,} more times"))


@contextmanager
def collecting_skipped() -> Iterator[list[InputError]]:
    """For a caller whose user does not see standard error."""
    skipped: list[InputError] = []
    token = _collected.set(skipped)
    try:
        yield skipped
    finally:
        _collected.reset(token)


def _tell(skipped: InputError) -> None:
    if (collected := _collected.get()) is None:
        _log.warning("%s", skipped)
    else:
        collected.append(skipped)
