"""What an authority record says, whether in UNIMARC or in INTERMARC."""

import re
from collections.abc import Iterator
from datetime import date
from enum import Enum
from typing import NamedTuple

from kg.core.identifiers import opening_bnf_number
from kg.core.text import fold
from kg.formats.marc.record import INTERMARC_SUBJECTS, Field, Record, RecordKind
from kg.subjects.headings.marc import (
    heading_fields,
    heading_parts,
    intermarc_parts,
    label,
    parts_in,
    unimarc_parts,
)
from kg.subjects.headings.parse import Role

DOMAIN_SOURCE = "Note de regroupement par domaine"
"""The `$2` of a UNIMARC 686 that holds a domain code."""
NO_VOCABULARY = "skos"
"""The 152 `$b` that an export gives to a concept which is not RAMEAU's."""


class Relation(Enum):
    """The values are the SKOS properties."""

    BROADER = "broader"
    NARROWER = "narrower"
    RELATED = "related"


class AuthorityLink(NamedTuple):
    relation: Relation
    number: str
    label: str
    address: str = ""


UNIMARC_RELATIONS = {"g": Relation.BROADER, "h": Relation.NARROWER}
_INTERMARC_RELATIONS = {"502": Relation.BROADER, "302": Relation.NARROWER}
_INTERMARC_LINKS = ("301", "302", "502", "310", "510", "320", "520")

# The first tag of each is the one that an export writes.
UNIMARC_NOTES = {
    "scopeNote": ("330", "305", "310", "320"),
    "note": ("300", "340", "356"),
    "editorialNote": ("810", "815", "830"),
    "example": ("825",),
}
_INTERMARC_NOTES = {
    "scopeNote": ("202", "300"),
    "note": ("600", "630", "631"),
    "editorialNote": ("610", "612"),
}

_SUBJECT_TAGS = INTERMARC_SUBJECTS | {"215", "250", "280"}
_KINDS = {
    "person": ("200", "100", "160"),
    "family": ("220",),
    "corporate body": ("210", "110", "161"),
    "author and title": ("240", "241", "242", "243", "245", "144", "145", "163"),
    "title": ("230", "231", "232", "235", "141", "164", "165"),
    "topic": ("250", "280", "166"),
    "place": ("215", "260", "167", "170", "176"),
    "period": ("168",),
    "trademark": ("216", "123"),
}
_KIND_OF_TAG = {tag: kind for kind, tags in _KINDS.items() for tag in tags}
_SCHEMES = {"person": "r160", "family": "r160", "corporate body": "r161", "title": "r165"}
_SCHEMES |= {"author and title": "r163", "topic": "r166", "place": "r167", "period": "r168"}
_OTHER_VOCABULARIES = re.compile(r"f?mesh|lcsh|lc|rvm\w*|gnd|swd|rero|agrovoc|motbis|pactols")


class AuthorityRecord:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.is_intermarc = record.kind is RecordKind.INTERMARC_AUTHORITY
        self._headings = heading_fields(record)
        self.tag = self._headings[0].tag if self._headings else ""
        self.parts = heading_parts(record)

    @property
    def kind(self) -> str:
        return _KIND_OF_TAG.get(self.tag, "other")

    @property
    def other_vocabulary(self) -> str:
        """The name of the vocabulary it belongs to, if that is known not to be RAMEAU."""
        name = fold(self.record.first("152", "b"))
        return name if _OTHER_VOCABULARIES.fullmatch(name) else ""

    @property
    def is_subject(self) -> bool:
        """A person, body or title is one when it is marked RAMEAU or has a domain code."""
        if self.tag in _SUBJECT_TAGS or self.codes:
            return True
        marks = (value for field in self.record.get("152", "159") for _, value in field.subfields)
        return any("rameau" in mark.lower() for mark in marks)

    @property
    def schemes(self) -> list[str]:
        """data.bnf.fr's, which are named after the INTERMARC tags."""
        if self.tag in INTERMARC_SUBJECTS:
            return [f"r{self.tag}"]
        if self.kind == "title" and "périodique" in self.parts[0].text:
            return ["r164"]
        if self.parts[0].role is Role.TIME:
            return ["r166", "r168"]
        return [_SCHEMES[self.kind]] if self.kind in _SCHEMES else []

    @property
    def codes(self) -> list[str]:
        """The domain codes, as typed and in the record's order."""
        if self.is_intermarc:
            fields = self.record.get("624")
        else:
            fields = [field for field in self.record.get("686") if _is_domain(field)]
        return [code for field in fields for value in field.values("a") if (code := value.strip())]

    @property
    def usage(self) -> tuple[str, str, str]:
        """106: as a subject, as a head, with a place. IdRef has a subfield for each position."""
        for field in () if self.is_intermarc else self.record.get("106"):
            first = field.first("a")
            flags = (first[:1], field.first("b") or first[1:2], field.first("c") or first[2:3])
            subject, head, place = (flag.strip(" #|")[:1] for flag in flags)
            return subject, head, place
        return "", "", ""

    def variants(self) -> Iterator[str]:
        groups = "4" if self.is_intermarc else "47"
        tags = (tag for tag in self.record.tags if tag[0] in groups)
        for field in (*self._headings[1:], *self.record.get(*tags)):
            if text := label(parts_in(self.record, field)):
                yield text

    def links(self) -> Iterator[AuthorityLink]:
        if self.is_intermarc:
            for field in self.record.get(*_INTERMARC_LINKS):
                relation = _INTERMARC_RELATIONS.get(field.tag, Relation.RELATED)
                yield AuthorityLink(relation, field.first("3"), label(intermarc_parts(field)))
            return
        for field in self.record.get(*(tag for tag in self.record.tags if tag[0] == "5")):
            relation = UNIMARC_RELATIONS.get(field.first("5")[:1].lower(), Relation.RELATED)
            # Several numbers are those of the parts, and none is that of the whole heading.
            numbers = field.values("3")
            number = numbers[0] if len(numbers) == 1 else ""
            yield AuthorityLink(relation, number, label(unimarc_parts(field)), field.first("R"))

    def notes(self) -> Iterator[tuple[str, str]]:
        """Each note, after the name of its SKOS property."""
        for name, tags in (_INTERMARC_NOTES if self.is_intermarc else UNIMARC_NOTES).items():
            for field in self.record.get(*tags):
                if text := _note(field):
                    yield name, text

    def alignments(self) -> Iterator[str]:
        """The addresses of the same subject in other vocabularies."""
        for field in self.record.get("620" if self.is_intermarc else "822"):
            yield from (address.strip() for address in field.values("u"))

    def merged_numbers(self) -> Iterator[str]:
        """The BnF numbers of the records that were merged into this one."""
        for field in self.record.get("996" if self.is_intermarc else "039"):
            if field.first("o").strip().upper() == "OPP":
                yield from filter(None, map(opening_bnf_number, field.values("a")))

    @property
    def created(self) -> str:
        if self.is_intermarc:
            return _short_date(self.record.control("008")[:6])
        return _date(self.record.first("100", "a"))


def last_change(record: Record) -> str:
    """An ISO 8601 date, with the time if the record has it; empty if it has neither."""
    stamp = record.control("005").strip()
    if day := _date(stamp):
        time = re.fullmatch(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)", stamp[8:14])
        # Midnight is how systems write a date without a time.
        return f"{day}T{':'.join(time.groups())}" if time and int(time[0]) else day
    if record.kind is RecordKind.INTERMARC_AUTHORITY:
        return _short_date(record.control("008")[6:12])
    return max((_date(field.first("c")) for field in record.get("801")), default="")


def _is_domain(field: Field) -> bool:
    source = fold(field.first("2"))
    return not source or "regroupement par domaine" in source


def _note(field: Field) -> str:
    """The `$b` of a 305 or 310 is a heading quoted in a sentence; other subfields stand alone."""
    text = ""
    for code, value in field.subfields:
        if not code.isalpha() or not (value := " ".join(value.split())):
            continue
        if text and field.tag not in ("305", "310"):
            text = text.removesuffix(".") + ". -"
        text = f"{text} {value}".lstrip()
    return text


def _date(digits: str) -> str:
    digits = digits[:8]
    try:
        return date.fromisoformat(digits).isoformat() if digits.isdigit() else ""
    except ValueError:
        return ""


def _short_date(digits: str) -> str:
    """The BnF's authority files were begun in the 1970s."""
    return _date(("19" if digits[:2] >= "70" else "20") + digits)
