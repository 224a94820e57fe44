"""What a snapshot holds, in numbers."""

import json
from collections.abc import Iterator
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Self

from kg.core import knowledge
from kg.core.namespaces import KG, RDF
from kg.core.snapshot import Snapshot
from kg.core.translation import _, joined, ngettext, pgettext

COUNTED = frozenset({RDF.type, KG.recordedCode, KG.inferredCode})
"""The properties that a summary is made from."""

_FILE = "summary.json"
_SEPARATOR = pgettext("between two counts", "; ")


@dataclass(frozen=True)
class SnapshotSummary:
    """`recorded` and `inferred` count concepts with such codes; `records` are bibliographic."""

    concepts: int = 0
    recorded: int = 0
    inferred: int = 0
    notations: int = 0
    records: int = 0

    def changed(self, gone: Self, come: Self) -> Self:
        counts = zip(astuple(self), astuple(gone), astuple(come), strict=True)
        return type(self)(*(was - less + more for was, less, more in counts))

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


def save_summary(folder: Path, summary: SnapshotSummary) -> None:
    """Counting takes seconds in a large graph, so a stored snapshot keeps the result."""
    (folder / _FILE).write_text(json.dumps(asdict(summary)) + "\n")


def summarise(snapshot: Snapshot) -> SnapshotSummary:
    if (path := snapshot.folder / _FILE).exists():
        return SnapshotSummary(**json.loads(path.read_bytes()))
    rows = snapshot.graph.select(knowledge.query("store/summary"))
    return SnapshotSummary(**{row["what"].value: int(row["count"].value) for row in rows})
