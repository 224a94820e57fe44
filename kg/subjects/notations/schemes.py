"""The Dewey, UDC and BHAP numbers of a catalogue, read from its records and made concepts.

They are in UNIMARC 675 and 676, and in MARC 21 080 and 082.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import pyoxigraph as ox
from pyoxigraph import NamedNode, Triple

from kg.core import knowledge
from kg.core.description import Description
from kg.core.namespaces import DCTERMS, KG
from kg.core.snapshot import Snapshot
from kg.formats.marc.record import Field, Record, RecordKind
from kg.subjects.dewey import graph as dewey
from kg.subjects.dewey import schedule as dewey_schedule
from kg.subjects.udc import graph as udc
from kg.subjects.udc import schedule as udc_schedule

SchemeName: TypeAlias = Literal["udc", "bhap", "dewey"]


class Identified(NamedTuple):
    iri: NamedNode
    typed: ox.Literal


def datatype(scheme: SchemeName) -> NamedNode:
    return KG[f"{scheme}Notation"]


def standard_spelling(text: str, scheme: SchemeName) -> str:
    if scheme == "dewey":
        return dewey.standard_spelling(text)
    return udc.standard_spelling(text, scheme)


# A catalogue uses the same few thousand numbers again and again.
@lru_cache(maxsize=100_000)
def identify(text: str, scheme: SchemeName) -> Identified:
    """The concept that this text spells, and the text as a typed literal."""
    iri = dewey.number_iri(text) if scheme == "dewey" else udc.notation_iri(text, scheme)
    return Identified(iri, ox.Literal(text, datatype=datatype(scheme)))


_SCHEMES: tuple[SchemeName, ...] = ("dewey", "udc", "bhap")


def notation_facts(snapshot: Snapshot) -> Iterator[Triple]:
    texts: dict[NamedNode, list[str]] = defaultdict(list)
    for (notation,) in snapshot.graph.select(knowledge.query("notations/loaded")):
        if isinstance(notation, ox.Literal):
            texts[notation.datatype].append(notation.value)
    for scheme in _SCHEMES:
        if loaded := texts[datatype(scheme)]:
            for description in _describe(loaded, scheme, snapshot):
                yield from description.triples


def _describe(texts: list[str], scheme: SchemeName, snapshot: Snapshot) -> Iterator[Description]:
    if scheme == "dewey":
        return dewey.describe_numbers(texts, schedule=dewey_schedule.loaded_schedule(snapshot))
    return udc.describe_notations(texts, scheme, schedule=udc_schedule.loaded_schedule(snapshot))


# The field for UDC, then the field for Dewey.
_TAGS = {
    RecordKind.UNIMARC_BIBLIOGRAPHIC: ("675", "676"),
    RecordKind.MARC21_BIBLIOGRAPHIC: ("080", "082"),
}
# Marks for biography, picture books and fiction, which a Dewey field may hold instead of a number.
_NO_NUMBER = re.compile(r"\[?(B|E|Fic|92)\]?\.?", re.IGNORECASE)


def notation_fields(record: Record, iri: NamedNode, library: str | None) -> Iterator[Triple]:
    """Two triples a number. The concepts themselves are derived, once each, by `notation_facts`."""
    if record.kind not in _TAGS:
        return
    udc_tag, dewey_tag = _TAGS[record.kind]
    for field in record.get(udc_tag, dewey_tag):
        for text, scheme in _udc(field) if field.tag == udc_tag else _dewey(field):
            concept, typed = identify(text, scheme)
            yield Triple(iri, KG.classNumber, typed)
            yield Triple(iri, DCTERMS.subject, concept)


def _dewey(field: Field) -> Iterator[tuple[str, SchemeName]]:
    for text in map(str.strip, field.values("a")):
        if text and not _NO_NUMBER.fullmatch(text):
            yield text, "dewey"


def _udc(field: Field) -> Iterator[tuple[str, SchemeName]]:
    edition = " ".join(field.values("2") + field.values("v"))
    scheme: SchemeName = "bhap" if "bhap" in edition.lower() else "udc"
    notations: list[str] = []
    for code, value in field.subfields:
        # MARC 21 gives each common auxiliary a $x of its own, after the $a that it qualifies.
        if code == "x" and notations:
            notations[-1] += value.strip()
        elif code in ("a", "x"):
            notations.append(value.strip())
    return ((text, scheme) for text in notations if text)
