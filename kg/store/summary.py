"""What a snapshot holds, in numbers."""

from dataclasses import dataclass

from kg.core import knowledge
from kg.core.snapshot import Snapshot


@dataclass(frozen=True)
class SnapshotSummary:
    concepts: int = 0
    recorded: int = 0
    """Concepts with a recorded code."""
    inferred: int = 0
    """Concepts with an inferred code."""
    notations: int = 0
    records: int = 0
    """Bibliographic records."""

    @property
    def sizes(self) -> str:
        return "; ".join([_counted(self.concepts, "concept"), *self._others])

    @property
    def _others(self) -> list[str]:
        others = {"notation": self.notations, "bibliographic record": self.records}
        return [_counted(number, what) for what, number in others.items() if number]

    def __str__(self) -> str:
        codes = f"{self.recorded:,} with recorded codes, {self.inferred:,} with inferred codes"
        return "; ".join([f"{_counted(self.concepts, 'concept')}: {codes}", *self._others])


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def summarise(snapshot: Snapshot) -> SnapshotSummary:
    rows = snapshot.graph.select(knowledge.query("store/summary"))
    return SnapshotSummary(**{row["what"].value: int(row["count"].value) for row in rows})
