"""The resources that an export holds, in an order that does not depend on the files loaded."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, Self

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, parse

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.identifiers import BNF_IRI, canonical_iri
from kg.core.namespaces import BNF_ONTO, KG, PREFIXES, RDF, SKOS, XSD
from kg.core.snapshot import Snapshot
from kg.core.translation import _, primary_language
from kg.formats.tables.reading import restore_code
from kg.store.records.reading import recorded_statements
from kg.subjects.authorities.skos import domain_match

Value = NamedNode | BlankNode | Literal | Triple
Statement = tuple[NamedNode, Value]

DOMAIN_MATCH = re.compile(r"https?://dewey\.info/class/([^./]+)(?:/.*)?")
"""data.bnf.fr gives a domain code as a match with this IRI of a Dewey class."""

_FIRST = {RDF.type: "0", SKOS.prefLabel: "1", SKOS.altLabel: "2"}
_LANGUAGE_RANKS = {"fr": 0, "": 1, "en": 2}
_LOCAL_NAME = re.compile("[A-Za-z0-9]+")
# From INTERMARC heading tags, after which data.bnf.fr also names its schemes, to UNIMARC's.
_UNIMARC_TAGS = {
    "160": "200", "161": "210", "163": "240", "164": "230", "165": "230", "167": "215",
    "141": "230", "144": "240", "145": "240", "100": "200", "110": "210", "170": "215",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class RecordedResource:
    subject: NamedNode | BlankNode
    statements: list[Statement]

    @classmethod
    def of(cls, subject: NamedNode | BlankNode, statements: Iterable[Statement]) -> Self:
        """Sorts the statements: the type, the labels, then the rest by property and value."""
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
        labels.sort(key=lambda label: _LANGUAGE_RANKS.get(primary_language(label.language), 3))
        return labels[0].value if labels else ""

    @property
    def is_concept(self) -> bool:
        types = self.values(RDF.type)
        is_named = isinstance(self.subject, NamedNode)
        return is_named and (SKOS.Concept in types or (not types and bool(self.label)))


def text_of(value: Value) -> str:
    return value.value if isinstance(value, NamedNode | Literal) else str(value)


@lru_cache(maxsize=4096)
def prefixed(iri: str) -> str | None:
    """The IRI as a prefixed name that is safe in Turtle, such as `skos:broader`, if it has one."""
    for name, namespace in PREFIXES.items():
        if iri.startswith(namespace) and _LOCAL_NAME.fullmatch(iri, len(namespace)):
            return f"{name}:{iri.removeprefix(namespace)}"
    return None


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
        for _subject, group in groupby(rows, lambda row: row[0]):
            quads = list(parse("".join(row[1] for row in group), RdfFormat.N_QUADS, lenient=True))
            subject = quads[0].subject
            assert isinstance(subject, NamedNode | BlankNode)
            yield RecordedResource.of(subject, ((quad.predicate, quad.object) for quad in quads))


def _by_subject(record: str) -> Iterator[tuple[str, str, str]]:
    """Splits a record's N-Quads into a sort key, a subject and its lines, for each subject."""
    lines = defaultdict(list)
    for line in record.split("\n")[:-1]:
        lines[line[: line.index(" ")]].append(line)
    for subject, statements in lines.items():
        key = "~" + subject if subject[0] == "_" else canonical_iri(subject[1:-1])
        yield key, subject, "\n".join(statements) + "\n"


class Selection:
    """Everything that was loaded, or only the records that have one of these domain codes."""

    def __init__(self, snapshot: Snapshot, domains: Sequence[str], *, inferred: bool) -> None:
        self.concepts_read = 0
        self.snapshot = snapshot
        self.with_inferred = inferred
        self._recorded: dict[str, list[str]] = defaultdict(list)
        self._inferred: dict[str, list[str]] = defaultdict(list)
        self._confidence: dict[str, Literal] = {}
        graph = snapshot.graph
        known = {row["code"].value for row in graph.select(knowledge.query("export/frame"))}
        for row in graph.select(knowledge.query("export/codes")):
            iri, code = row["concept"].value, row["code"].value
            known.add(code)
            if row["isInferred"].value == "false":
                self._recorded[iri].append(code)
            elif inferred:
                self._inferred[iri].append(code)
                if row["confidence"]:
                    self._confidence[iri] = row["confidence"]
        self._domains = {restore_code(code) for text in domains for code in text.split(",")}
        if unknown := sorted(self._domains - known):
            cause = _("{code!r} is not a domain code, such as 020 or 780", code=unknown[0])
            raise InputError("", cause)

    def recorded_codes(self, resource: RecordedResource) -> list[str]:
        return sorted(self._recorded.get(resource.subject.value, ()))

    def inferred_codes(self, resource: RecordedResource) -> list[str]:
        return sorted(self._inferred.get(resource.subject.value, ()))

    def __iter__(self) -> Iterator[RecordedResource]:
        keep = self._is_in_domain if self._domains else None
        for resource in recorded_resources(self.snapshot.folder, keep=keep):
            if added := [*self._bnf_statements(resource), *self._inferences(resource)]:
                resource = RecordedResource.of(resource.subject, resource.statements + added)
            self.concepts_read += resource.is_concept
            yield resource

    def _is_in_domain(self, iri: str) -> bool:
        return not self._domains.isdisjoint(self._recorded.get(iri) or self._inferred.get(iri, ()))

    def _bnf_statements(self, resource: RecordedResource) -> Iterator[Statement]:
        """The BnF number and the codes as data.bnf.fr states them, if the source did not."""
        ark = BNF_IRI.fullmatch(resource.subject.value)
        if ark and not resource.values(BNF_ONTO.FRBNF) and resource.is_concept:
            yield BNF_ONTO.FRBNF, Literal(str(int(ark[1])), datatype=XSD.integer)
        if codes := self.recorded_codes(resource):
            matches = map(DOMAIN_MATCH.fullmatch, resource.texts(SKOS.closeMatch))
            for code in set(codes) - {match[1] for match in matches if match}:
                if re.fullmatch("[0-9]{3}", code):
                    yield SKOS.closeMatch, domain_match(code)

    def _inferences(self, resource: RecordedResource) -> Iterator[Statement]:
        """Inferred codes are never dewey.info matches, which readers take for the BnF's own."""
        for code in self.inferred_codes(resource):
            yield KG.inferredCode, Literal(code)
        if confidence := self._confidence.get(resource.subject.value):
            yield KG.confidence, confidence


class Target(NamedTuple):
    """What a link to a concept says of it. `tag` is the UNIMARC tag of its heading."""

    label: str = ""
    tag: str = "250"
    is_rameau: bool = True


def link_targets(snapshot: Snapshot) -> dict[str, Target]:
    targets: dict[str, Target] = {}
    for row in snapshot.graph.select(knowledge.query("export/headings")):
        tag = row["tag"].value if row["tag"] else row["group"].value[-3:] if row["group"] else ""
        tag = tag if tag.startswith("2") and tag.isdigit() else _UNIMARC_TAGS.get(tag, "250")
        target = Target(row["label"].value, tag, row["isRameau"].value == "true")
        # Rows come in no order, and links may cite one record under several labels.
        targets[row["concept"].value] = min(target, targets.get(row["concept"].value, target))
    return targets
