"""Class numbers in bibliographic records: UNIMARC 675 and 676, MARC 21 080 and 082."""

import re
from collections.abc import Iterator

from pyoxigraph import NamedNode, Triple

from kg.core.namespaces import DCTERMS, KG
from kg.formats.marc.record import Field, Record, RecordKind
from kg.subjects.notations.schemes import SchemeName, identify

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
