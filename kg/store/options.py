"""The options of a load, its report, and the interface through which it shows its progress."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from kg.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    strict: bool = False
    """Refuse a file with a bad record instead of skipping the record."""
    allow_truncated: bool = False
    """Take the whole records of a MARC file that is cut short, instead of refusing the file."""
    library: str | None = None
    """The library that the files come from, which keeps its record numbers apart from others'."""
    notations: Literal["udc", "bhap", "dewey"] | None = None
    """Read the files as lists of notations of this scheme."""
    column: str | None = None


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """How files go into sources. `Store.load` describes the first three."""

    source: str | None = None
    replace: bool = False
    force: bool = False
    as_one_file: bool = False
    """Join what the files say of one resource, as for the members of an archive."""


@dataclass
class ReadReport:
    """What was skipped or faulty. `problems` holds only the first of the `problem_count` faults."""

    counts: Counter[str] = field(default_factory=Counter)
    problems: list[InputError] = field(default_factory=list)
    problem_count: int = 0


@dataclass
class LoadReport(ReadReport):
    """What a load did. The numbers count resources: concepts, records, schemes..."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    older: int = 0
    """Resources that were left out because the store holds a newer version."""
    removed: int = 0
    change: int | None = None
    """Its number in the history, or None if nothing changed."""
    remarks: list[str] = field(default_factory=list)
    """What the user should know of how the load was understood."""


class Progress:
    """A load calls these methods as it goes. They do nothing unless a subclass overrides them."""

    def waiting(self, notice: str) -> None:
        """Another process is changing the store, and this one waits for it."""

    def reading(self, total_bytes: int | None) -> None:
        """Reading begins. The total is unknown for standard input."""

    def advance(self, size: int) -> None:
        """`size` more bytes have been read."""

    def read(self, report: LoadReport) -> None:
        """All the files have been read."""

    def step(self, name: str) -> None:
        """A step of the build begins."""
