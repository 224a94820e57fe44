"""The Dewey, UDC and BHAP numbers of a catalogue, read from its records and made concepts.

They are in UNIMARC 675 and 676, and in MARC 21 080 and 082.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import get_args

from pyoxigraph import Literal, NamedNode, Triple

from kg.core import knowledge
from kg.core.namespaces import DCTERMS, KG
from kg.core.snapshot import Snapshot
from kg.formats.marc.record import Field, Record, RecordKind
from kg.subjects.dewey import schedule as dewey_schedule
from kg.subjects.notations import dewey, udc
from kg.subjects.notations.concepts import SchemeName, datatype
from kg.subjects.udc import schedule as udc_schedule

# The field for UDC, then the field for Dewey.
_TAGS = {
    RecordKind.UNIMARC_BIBLIOGRAPHIC: ("675", "676"),
    RecordKind.MARC21_BIBLIOGRAPHIC: ("080", "082"),
}
# Marks for biography, picture books and fiction, which a Dewey field may hold instead of a number.
_NO_NUMBER = re.compile(r"\[?(B|E|Fic|92)\]?\.?", re.IGNORECASE)


def standard_spelling(text: str, scheme: SchemeName) -> str:
    if scheme == "dewey":
        return dewey.standard_spelling(text)
    return udc.standard_spelling(text, scheme)


# A catalogue uses the same few thousand numbers again and again.
@lru_cache(maxsize=100_000)
def concept_iri(text: str, scheme: SchemeName) -> NamedNode:
    """The concept that this text spells."""
    spelling = standard_spelling(text, scheme)
    return dewey.number_iri(spelling) if scheme == "dewey" else udc.notation_iri(spelling, scheme)


def notation_facts(snapshot: Snapshot) -> Iterator[Triple]:
    """Describe every notation that the snapshot's records and lists hold."""
    texts: dict[NamedNode, list[str]] = defaultdict(list)
    for (notation,) in snapshot.graph.select(knowledge.query("notations/loaded")):
        if isinstance(notation, Literal):
            texts[notation.datatype].append(notation.value)
    for scheme in get_args(SchemeName):
        loaded = texts[datatype(scheme)]
        if loaded and scheme == "dewey":
            yield from dewey.describe_numbers(loaded, dewey_schedule.loaded_schedule(snapshot))
        elif loaded:
            yield from udc.describe_notations(
                loaded, scheme, udc_schedule.loaded_schedule(snapshot)
            )


def notation_fields(record: Record, iri: NamedNode, library: str | None) -> Iterator[Triple]:
    """Link a record to each of its numbers. `notation_facts` describes them later, once each."""
    if record.kind not in _TAGS:
        return
    udc_tag, dewey_tag = _TAGS[record.kind]
    for field in record.get(udc_tag, dewey_tag):
        for text, scheme in _udc(field) if field.tag == udc_tag else _dewey(field):
            yield Triple(iri, KG.classNumber, Literal(text, datatype=datatype(scheme)))
            yield Triple(iri, DCTERMS.subject, concept_iri(text, scheme))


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
