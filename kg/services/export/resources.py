"""Recorded statements, resource by resource, in an order that does not depend on the files."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, parse

from kg.core.identifiers import canonical_iri
from kg.core.namespaces import RDF, SKOS
from kg.store.records import recorded_statements

Value = NamedNode | BlankNode | Literal | Triple
Statement = tuple[NamedNode, Value]

_FIRST = {RDF.type: "0", SKOS.prefLabel: "1", SKOS.altLabel: "2"}


@dataclass(frozen=True, slots=True)
class RecordedResource:
    subject: NamedNode | BlankNode
    statements: list[Statement]

    @classmethod
    def of(
        cls, subject: NamedNode | BlankNode, statements: Iterable[Statement]
    ) -> "RecordedResource":
        """With the statements in order: type, labels, then the rest by property and value."""
        keyed = {(_FIRST.get(p) or p.value, str(value)): (p, value) for p, value in statements}
        return cls(subject, [keyed[key] for key in sorted(keyed)])

    def values(self, predicate: NamedNode) -> list[Value]:
        return [value for used, value in self.statements if used == predicate]

    def texts(self, predicate: NamedNode) -> list[str]:
        return [text_of(value) for value in self.values(predicate)]

    @property
    def label(self) -> str:
        """The French preferred label, else the untagged one, the English one, any."""
        labels = [value for value in self.values(SKOS.prefLabel) if isinstance(value, Literal)]
        best = min(labels, key=_language_rank, default=None)
        return best.value if best else ""

    @property
    def is_concept(self) -> bool:
        types = self.values(RDF.type)
        is_named = isinstance(self.subject, NamedNode)
        return is_named and (SKOS.Concept in types or (not types and bool(self.label)))


def text_of(value: Value) -> str:
    return value.value if isinstance(value, NamedNode | Literal) else str(value)


def _language_rank(label: Literal) -> int:
    return {"fr": 0, "": 1, "en": 2}.get((label.language or "").partition("-")[0], 3)


def recorded_resources(
    folder: Path, *, keep: Callable[[str], bool] | None = None
) -> Iterator[RecordedResource]:
    """A snapshot's resources by IRI, blank nodes last. The sorting is done on disk.

    `keep` chooses records by their IRI; a record brings its parts and blank nodes with it.
    """
    records = recorded_statements(folder)
    if keep:
        records = (record for record in records if keep(record[1 : record.find("> ")]))
    with closing(sqlite3.connect("", check_same_thread=False)) as database:
        database.execute("CREATE TABLE piece (key TEXT, subject TEXT, statements TEXT)")
        pieces = (piece for record in records for piece in _by_subject(record))
        database.executemany("INSERT INTO piece VALUES (?, ?, ?)", pieces)
        rows = database.execute("SELECT subject, statements FROM piece ORDER BY key, subject")
        for _, group in groupby(rows, lambda row: row[0]):
            quads = list(parse("".join(row[1] for row in group), RdfFormat.N_QUADS, lenient=True))
            subject = quads[0].subject
            assert isinstance(subject, NamedNode | BlankNode)
            yield RecordedResource.of(subject, ((quad.predicate, quad.object) for quad in quads))


def _by_subject(record: str) -> Iterator[tuple[str, str, str]]:
    lines = defaultdict(list)
    for line in record.split("\n")[:-1]:
        lines[line[: line.index(" ")]].append(line)
    for subject, statements in lines.items():
        key = "~" + subject if subject[0] == "_" else canonical_iri(subject[1:-1])
        yield key, subject, "\n".join(statements) + "\n"
