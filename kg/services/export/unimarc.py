"""Concepts as UNIMARC authority records, in MARCXML."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from lxml import etree
from pyoxigraph import Literal, NamedNode

from kg.core import knowledge
from kg.core.identifiers import (
    BNF_IRI,
    bnf_control_number,
    bnf_reference,
    label_reference,
    ppn_of_iri,
    ppn_reference,
)
from kg.core.namespaces import DCTERMS, KG, OWL, SKOS
from kg.core.translation import primary_language
from kg.formats.encodings.charsets import tidy
from kg.formats.marc.record import Field, Record, Subfield
from kg.formats.marc.xmledit import FORBIDDEN
from kg.services.export.resources import (
    DOMAIN_MATCH,
    RecordedResource,
    Selection,
    Statement,
    Target,
    link_targets,
)
from kg.subjects.authorities.identity import IRI_SOURCE, stand_in_number
from kg.subjects.authorities.record import (
    DOMAIN_SOURCE,
    NO_VOCABULARY,
    UNIMARC_NOTES,
    AuthorityRecord,
)
from kg.subjects.authorities.skos import (
    UNCONVERTED_SOURCE,
    UNCONVERTED_TAG,
    describe_authority,
    gist,
)
from kg.subjects.headings.analysis import Analyser
from kg.subjects.headings.lexicon import bundled_lexicon
from kg.subjects.headings.marc import SEPARATOR, label, unimarc_parts
from kg.subjects.headings.parse import Heading, Role, parse_part
from kg.subjects.headings.senses import NoGlossary

INFERRED_SOURCE = "Domaine inféré par rameau-kg"

_CODES = {Role.PLACE: "y", Role.TIME: "z"}
# The heading of a person (tags X00) or of an author's work (X40), with a group for each subfield.
_PERSON = re.compile(r"(?P<a>[^,()]+?)(?:, (?P<b>[^()]+?))?(?: \((?P<f>[\d.?]{3,5}-[\d.?]*)\))?")
_WORK = re.compile(r"(?P<a>[^()]+\([^()]+\))\. (?P<t>.+)")
_HEADS = {"00": _PERSON, "40": _WORK}
_OPENING = b"""<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
"""
_ENTITY_TYPES = {"200": "a", "210": "b", "215": "c", "220": "e", "230": "f", "240": "h", "280": "l"}
_RELATIONS = {SKOS.broader: "g", SKOS.narrower: "h", SKOS.related: "z"}
# These characters are written as escapes, because the MARC reader would repair or remove them.
_UNSAFE = re.compile("[\x80-\x9fÂÃÅÌ€\ufffe\uffff]")
_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
# These describe the record that was read, or are written in a field of their own.
_NOT_CARRIED = frozenset({KG.marcFormat, KG.marcTag, KG.part, KG.inferredCode, KG.confidence})


def write_unimarc(selection: Selection, stream: IO[bytes]) -> int:
    builder, written = _RecordBuilder(selection), 0
    stream.write(_OPENING)
    for resource in selection:
        if resource.is_concept and (record := builder.build(resource)):
            stream.write(_as_xml(record))
            written += 1
    stream.write(b"</collection>\n")
    return written


def _field(tag: str, indicators: str = "  ", *subfields: Subfield, **first: str) -> Field:
    """A field without its empty subfields. Keyword ones come first, and `_2` stands for `$2`."""
    named = [(code.lstrip("_"), value) for code, value in first.items()]
    # The text is tidied as the reader will tidy it, so that `_unconverted` sees what is lost.
    parts = [
        Subfield(code, tidy(FORBIDDEN.sub(" ", text)))
        for code, text in (*named, *subfields)
        if text
    ]
    return Field(tag, indicators, tuple(parts))


def _head(text: str, tag: str) -> list[Subfield]:
    """Splits a name into subfields, provided that reading them gives the same text back."""
    if (pattern := _HEADS.get(tag[1:])) and (found := pattern.fullmatch(text)):
        subfields = [Subfield(code, value) for code, value in found.groupdict().items() if value]
        if label(unimarc_parts(Field(tag, subfields=tuple(subfields)))) == text:
            return subfields
    return [Subfield("a", text)]


class _RecordBuilder:
    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._targets = link_targets(selection.snapshot)
        self._places = {target.label for target in self._targets.values() if target.tag == "215"}
        self._analyser = Analyser(bundled_lexicon(), NoGlossary())
        self._subfield_code = lru_cache(maxsize=50_000)(self._guess_subfield_code)
        self._part_codes: dict[str, str] = defaultdict(str)
        for iri, code in selection.snapshot.graph.rows(knowledge.query("export/parts")):
            self._part_codes[iri] += code

    def build(self, concept: RecordedResource) -> Record | None:
        """The record, or None for a concept in use that has no heading, such as a notation."""
        is_deleted = "true" in concept.texts(OWL.deprecated)
        own = self._targets.get(concept.subject.value, Target())
        if not own.label.strip() and not is_deleted:
            return None
        fields = [
            *_identifiers(concept),
            *_coded_data(concept, own),
            *self._headings(concept, own),
            *self._links(concept),
            *self._codes(concept),
            *_notes(concept),
        ]
        fields.sort(key=lambda field: field.tag)
        status, entity = "d" if is_deleted else "c", _ENTITY_TYPES.get(own.tag, "j")
        leader = f"00000{status}x  {entity}2200000   450 "
        return Record(leader, [*fields, *_unconverted(concept, Record(leader, fields))])

    def _heading(self, tag: str, text: str, codes: str = "", **first: str) -> Field:
        """`codes` are the subfield codes of the heading's parts, if the source recorded them."""
        head, *subdivisions = text.split(SEPARATOR)
        if len(codes) != 1 + len(subdivisions) or set(codes[1:]) - set("xyzj"):
            codes = "a" + "".join(map(self._subfield_code, subdivisions))
        subfields = [*_head(head, tag), *map(Subfield, codes[1:], subdivisions)]
        has_surname = any(code == "b" for code, _ in subfields)
        indicators = {"00": " 1" if has_surname else " 0", "10": "02"}.get(tag[1:], "  ")
        return _field(tag, indicators, *subfields, **first)

    def _guess_subfield_code(self, subdivision: str) -> str:
        """A SKOS label does not say if a subdivision is a topic ($x), place ($y) or period ($z)."""
        if subdivision in self._places:
            return "y"
        part = parse_part(subdivision)
        analysis = self._analyser.analyse(Heading((parse_part("Histoire", Role.TOPIC), part)))
        role = next((typed.role for typed in analysis.parts if typed.part == part), Role.TOPIC)
        return _CODES.get(role, "x")

    def _headings(self, concept: RecordedResource, own: Target) -> Iterator[Field]:
        if not own.label.strip():
            return
        yield self._heading(own.tag, own.label, self._part_codes.get(concept.subject.value, ""))
        for variant in _french_texts(concept, SKOS.altLabel):
            yield self._heading("4" + own.tag[1:], variant)

    def _links(self, concept: RecordedResource) -> Iterator[Field]:
        for predicate, iri in concept.statements:
            if predicate in _RELATIONS and isinstance(iri, NamedNode):
                target = self._targets.get(iri.value, Target())
                yield self._heading(
                    "5" + target.tag[1:],
                    target.label,
                    self._part_codes.get(iri.value, ""),
                    _3=_link_number(iri.value),
                    _5=_RELATIONS[predicate],
                    R=iri.value,
                )

    def _codes(self, concept: RecordedResource) -> Iterator[Field]:
        codes = self._selection.recorded_codes(concept)
        typed = " ".join(concept.texts(KG.codeOrder)).split()
        for code in typed if set(typed) == set(codes) else codes:
            yield _field("686", a=code, _2=DOMAIN_SOURCE)
        for code in self._selection.inferred_codes(concept):
            yield _field("686", a=code, _2=INFERRED_SOURCE)


def _french_texts(concept: RecordedResource, predicate: NamedNode) -> list[str]:
    """The values that are in French or have no language, unless they are blank."""
    texts = (v for v in concept.values(predicate) if isinstance(v, Literal) and v.value.strip())
    return [text.value for text in texts if primary_language(text.language) in ("fr", "")]


def _bnf_number(iri: str) -> str:
    if ark := BNF_IRI.fullmatch(iri):
        return ark[1]
    number = iri.removeprefix(bnf_reference("").value)
    return number if re.fullmatch("[0-9]{8}", number) else ""


def _link_number(iri: str) -> str:
    """The number by which a `$3` cites a concept. It is empty for one known only by its label."""
    if number := _bnf_number(iri) or ppn_of_iri(iri):
        return number
    if iri.startswith(ppn_reference("").value):
        return iri.rpartition("/")[2]
    return "" if iri.startswith(label_reference("").value) else stand_in_number(iri)


def _identifiers(concept: RecordedResource) -> Iterator[Field]:
    iri = concept.subject.value
    if number := _bnf_number(iri):
        yield Field("001", value=bnf_control_number(number))
    else:
        yield Field("001", value=_link_number(iri) or stand_in_number(iri))
    if BNF_IRI.fullmatch(iri):
        yield Field("003", value="http://catalogue.bnf.fr/" + iri[iri.index("ark:") :])
    if day := _day(concept, DCTERMS.modified):
        yield Field("005", value=f"{day}000000.0")
    yield _field("033", a=iri, _2=IRI_SOURCE)
    for ppn in concept.texts(KG.ppn):
        yield _field("035", a=f"(IdRef){ppn}")
    for merged in filter(None, map(_bnf_number, concept.texts(DCTERMS.replaces))):
        yield _field("039", o="OPP", a=merged)


def _day(concept: RecordedResource, predicate: NamedNode) -> str:
    found = _DAY.match(max(concept.texts(predicate), default=""))
    return "".join(found.groups()) if found else ""


def _coded_data(concept: RecordedResource, own: Target) -> Iterator[Field]:
    # After the date, 100 says: an established heading, in French, in Unicode, in Latin letters.
    yield _field("100", a=f"{_day(concept, DCTERMS.created):8}afrey50      ba0")
    uses = ("".join(concept.texts(use))[:1] for use in (KG.subjectUse, KG.headUse, KG.placeUse))
    flags = "".join(flag or " " for flag in uses)
    if flags.strip():
        yield _field("106", a=flags)
    yield _field("152", b="rameau" if own.is_rameau else NO_VOCABULARY)
    yield _field("801", " 3", a="FR", b="rameau-kg")


def _notes(concept: RecordedResource) -> Iterator[Field]:
    for name, (tag, *_) in UNIMARC_NOTES.items():
        for note in _french_texts(concept, SKOS[name]):
            yield _field(tag, "1 " if tag < "400" else "  ", a=note)
    # 822 is read as a close match, so an exact one goes with the unconverted statements.
    for match in concept.values(SKOS.closeMatch):
        if isinstance(match, NamedNode) and not DOMAIN_MATCH.fullmatch(match.value):
            yield _field("822", "1 ", u=match.value)


def _unconverted(concept: RecordedResource, record: Record) -> Iterator[Field]:
    """Fields that keep, as RDF, the statements which reading the record would not give back."""
    carried: set[Statement] = {
        (triple.predicate, triple.object)
        for triple in describe_authority(AuthorityRecord(record)).triples
        if triple.subject == concept.subject
    }
    statements = [
        (predicate, value)
        for predicate, value in concept.statements
        if predicate not in _NOT_CARRIED and isinstance(value, NamedNode | Literal)
    ]
    # The reader lets such a field replace all statements of the same gist, so all are written.
    lost = {gist(statement) for statement in statements if statement not in carried}
    for predicate, value in statements if lost else ():
        if gist((predicate, value)) in lost:
            written = _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04X}", str(value))
            yield _field(UNCONVERTED_TAG, "2 ", _2=UNCONVERTED_SOURCE, a=predicate.value, b=written)


def _as_xml(record: Record) -> bytes:
    element = etree.Element("record")
    etree.SubElement(element, "leader").text = record.leader
    for field in record.fields:
        if field.is_control:
            etree.SubElement(element, "controlfield", tag=field.tag).text = field.value
            continue
        first, second = tuple(field.indicators)
        data = etree.SubElement(element, "datafield", tag=field.tag, ind1=first, ind2=second)
        for code, value in field.subfields:
            etree.SubElement(data, "subfield", code=code).text = value
    return etree.tostring(element, encoding="utf-8", pretty_print=True)
