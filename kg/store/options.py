"""How files are read, and what the reading met."""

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
