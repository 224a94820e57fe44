"""What a snapshot holds, in numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

from kg.core import knowledge
from kg.core.snapshot import Snapshot
from kg.core.translation import _, joined, ngettext, pgettext

_SEPARATOR = pgettext("between two counts", "; ")


@dataclass(frozen=True)
class SnapshotSummary:
    """`recorded` and `inferred` count concepts with such codes; `records` are bibliographic."""

    concepts: int = 0
    recorded: int = 0
    inferred: int = 0
    notations: int = 0
    records: int = 0

    @property
    def sizes(self) -> str:
        return joined(self._counts(), _SEPARATOR)

    def __str__(self) -> str:
        text = _("{concepts}: {recorded:,} with recorded codes, {inferred:,} with inferred codes")
        concepts, *others = self._counts()
        coded = text.fill(concepts=concepts, recorded=self.recorded, inferred=self.inferred)
        return joined([coded, *others], _SEPARATOR)

    def _counts(self) -> Iterator[str]:
        yield ngettext("{count:,} concept", "{count:,} concepts", self.concepts)
        if count := self.notations:
            yield ngettext("{count:,} notation", "{count:,} notations", count)
        if count := self.records:
            yield ngettext(
                "{count:,} bibliographic record", "{count:,} bibliographic records", count
            )


def summarise(snapshot: Snapshot) -> SnapshotSummary:
    rows = snapshot.graph.select(knowledge.query("store/summary"))
    return SnapshotSummary(**{row["what"].value: int(row["count"].value) for row in rows})
