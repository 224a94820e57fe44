"""What a caller asks of a load, and what the load tells it, as it goes and at the end."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from kg.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    strict: bool = False
    """Refuse a file with a bad record instead of skipping the record."""
    library: str | None = None
    """Whose local record numbers these are."""
    notations: Literal["udc", "bhap", "dewey"] | None = None
    """Read the files as lists of notations of this scheme."""
    column: str | None = None


@dataclass
class ReadReport:
    """What the readers met, beyond the descriptions themselves."""

    counts: Counter[str] = field(default_factory=Counter)
    problems: list[InputError] = field(default_factory=list)
    problem_count: int = 0


@dataclass
class LoadReport(ReadReport):
    """What a load did. The four numbers count resources: concepts, records, schemes..."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    older: int = 0
    """Left out, because the store holds a newer version."""


class Progress:
    """Hears how a load advances. This one shows nothing."""

    def reading(self, total_bytes: int | None) -> None:
        pass

    def advance(self, size: int) -> None:
        pass

    def read(self, report: LoadReport) -> None:
        pass

    def step(self, name: str) -> None:
        pass
