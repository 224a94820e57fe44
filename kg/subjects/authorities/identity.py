"""Give each MARC record its IRI, and work out which authority a link in it points at.

An ARK, a BnF number or a PPN (see `kg.core.identifiers`) means the same everywhere, but a local
number means something only within its "scope", the library that gave it. That is `library` if the
user named one. Otherwise it is the agency that the record names in its 801 (040 in MARC 21).
"""

import hashlib
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from pyoxigraph import NamedNode

from kg.core.identifiers import (
    ark_name,
    as_iri,
    bnf_reference,
    frbnf_number,
    has_check_digit,
    idref_iri,
    is_bnf_number,
    is_ppn,
    local_reference,
    ppn_reference,
    stated_ppn,
)
from kg.core.namespaces import BNF_ARK, mint
from kg.core.text import fold
from kg.formats.marc.record import Field, Record, RecordKind
from kg.subjects.headings.marc import heading_parts, plain
from kg.subjects.headings.parse import Role

IRI_SOURCE = "uri"
"""The `$2` of a 033 that holds the record's IRI, as `kg export` writes it."""

_DATE = re.compile("(19|20)[0-9]{6}")
_SHORT_DATE = re.compile("[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
_BNF = re.compile(r"(fr-?)?(751131015|bnf?|pabn\w*)|bibliotheque nationale de france")
_ABES = re.compile(r"(fr-?)?(abes|sudoc|idref|341725201)")
# Every library buys or copies records from these, so their names do not identify a library.
_SUPPLIER = re.compile(r"electre|decitre|dlc|ocolc|oclc|issn|rlin|gam|colaco|adav|cvs|cdmail|sf")
# An ISIL is a library's international code. A French one is "FR-" and a national code, the RCR.
_ISIL = re.compile(r"([a-z]{2})-(?=.*[0-9])[a-z0-9/:-]{1,11}")
_RCR = re.compile(r"(?:fr-?|rcr ?)?([0-9][0-9ab][0-9]{7})")


class Identity(NamedTuple):
    """An authority's identifiers. `aliases` are the references by which others may cite it."""

    iri: NamedNode
    bnf_number: str
    ppn: str
    local_id: str
    aliases: list[NamedNode]
    is_local: bool = False


class Agency(NamedTuple):
    """A cataloguing agency, as a record names it, in lower case and without accents."""

    country: str
    name: str

    @property
    def code(self) -> str:
        """Its ISIL. This is empty if it has only a name, which many libraries may share.

        >>> Agency("fr", "595126101").code, Agency("fr", "bm-1").code
        ('fr-595126101', '')
        """
        if self.country in ("", "fr") and (rcr := _RCR.fullmatch(self.name)):
            return f"fr-{rcr[1]}"
        isil = _ISIL.fullmatch(self.name)
        return self.name if isil and self.country in ("", isil[1]) else ""


def identify(record: Record, library: str | None = None) -> Identity:
    """An authority's IRI is the one it states, or comes from its ARK, its PPN or else its 001."""
    number = record.control("001").strip()
    fields = record.get("003", "009", "033")
    addresses = [text for field in fields for text in (field.value, *field.values("a"))]
    others = [value for field in record.get("035") for value in field.values("a")]
    ark = _first(ark_name, [*addresses, number])
    own_number = frbnf_number(number)
    # A 035 may name the agency before the number, as in "(BNF)FRBNF119314766".
    cited = (text[text.find("FRBNF") :] for text in others)
    bnf_number = ark[2:10] or own_number or _first(frbnf_number, cited)
    if not bnf_number and is_bnf_number(number) and _is_from(_BNF, record):
        bnf_number = number
    ppn = _ppn(record, number, [*addresses, number, *others])
    local_id = "" if own_number or ark_name(number) or (ppn and ppn in number) else number
    is_local = False
    if stated := stated_iri(record):
        iri = stated
        local_id = "" if number == stand_in_number(iri.value) else local_id
    elif ark:
        iri = NamedNode(BNF_ARK + ark)
    elif ppn:
        iri = idref_iri(ppn)
    elif own_number:  # an ARK could be worked out from the number, but nobody has published it
        iri = mint("authority", "bnf", own_number)
    else:
        iri, is_local = _local_iri(record, number, library), True
    aliases = [bnf_reference(bnf_number)] if bnf_number else []
    if ppn:
        aliases.append(ppn_reference(ppn))
    if local_id and (scope := local_scope(record, library)):
        aliases.append(local_reference(scope, local_id))
    return Identity(iri, bnf_number, ppn, local_id, aliases, is_local)


def bibliographic_iri(record: Record, library: str | None = None) -> NamedNode:
    """The IRI of a bibliographic record. It does not change when its subject fields are migrated.

    A copy of a BnF record never takes that record's IRI, as each library indexes its own copy.
    """
    number = record.control("001").strip()
    if library and number:
        # Some systems keep the union catalogue's number in 001, and their own in 002.
        return mint("record", library, *filter(None, (number, record.control("002").strip())))
    if number and "://" in (address := record.control("003")):
        return mint("record", f"{number}-{_digest([address])}")
    entered = _date_entered(record) if number else _unimarc_date_entered(record)
    if not number:
        traits = [field for field in record.fields if field.tag[0] != "6" and field.tag != "005"]
    elif is_anonymous(record, library):
        traits = record.get("002", "003", "008", "040", "200", "245", "801")
    else:
        traits = record.get("002", "003", "801")
    digest = _digest([library or "", entered, *map(_text, traits)])
    return mint("record", f"{number}-{digest}".lstrip("-"))


def is_anonymous(record: Record, library: str | None = None) -> bool:
    """Whether a local record has only its text to tell it from another library's of its number.

    Two libraries seldom give one number to a record on the same day.
    """
    if library or _date_entered(record):
        return False
    if record.kind in (RecordKind.UNIMARC_BIBLIOGRAPHIC, RecordKind.MARC21_BIBLIOGRAPHIC):
        return not (record.control("002").strip() or "://" in record.control("003"))
    return not ((agency := _own_agency(record)) and agency.code)


def local_scope(record: Record, library: str | None = None) -> str:
    """The library that a record's local numbers belong to. It is empty if that is unknown."""
    if library:
        return library
    agency = _own_agency(record)
    return (agency.code or f"{agency.country}:{agency.name}") if agency else ""


def link_target(value: str, record: Record, library: str | None = None) -> NamedNode | None:
    """What a `$3` of this record points at: an IRI, or a reference for the store to resolve."""
    value = value.strip()
    if is_bnf_number(value) and not _numbers_like_the_bnf(record):
        return bnf_reference(value)
    if ark := ark_name(value):
        return NamedNode(BNF_ARK + ark)
    if number := frbnf_number(value):
        return bnf_reference(number)
    if ppn := stated_ppn(value):
        return ppn_reference(ppn)
    if has_check_digit(value):
        if record.control("001").startswith("FRBNF") and is_bnf_number(value[:8]):
            return bnf_reference(value[:8])
        if is_ppn(value) or _is_from_abes(record):
            return ppn_reference(value.upper())
    if value.startswith(("http://", "https://")) and (iri := as_iri(value)):
        return iri
    scope = local_scope(record, library)
    return local_reference(scope, value) if value and scope else None


def stated_iri(record: Record) -> NamedNode | None:
    """The IRI in a record that `kg export` wrote."""
    stated = [field.first("a") for field in record.get("033") if field.first("2") == IRI_SOURCE]
    return as_iri(stated[0]) if stated else None


def stand_in_number(iri: str) -> str:
    """The 001 that an export gives to a concept which never had a number."""
    return "kg" + _digest([iri])


def _local_iri(record: Record, number: str, library: str | None) -> NamedNode:
    """An IRI for a local authority. The less sure its library is, the more content goes into it."""
    scope, agency = local_scope(record, library), _own_agency(record)
    if number and (library or (agency and agency.code)):
        return mint("authority", "local", scope, number)
    if number and (entered := _date_entered(record)):
        traits = [entered]
    elif number:
        # Places go last, so "France -- Langues" keeps its IRI as "Langues -- France".
        parts = sorted(heading_parts(record), key=lambda part: part.role is Role.PLACE)
        traits = [part.text for part in parts]
    else:
        traits = [f"{part.role.value} {part.text}" for part in heading_parts(record)]
    return mint("authority", f"{number}-{_digest([scope, *traits])}".lstrip("-"))


def _date_entered(record: Record) -> str:
    """The day on which the record was created, which stays the same in its later versions."""
    if record.kind is not RecordKind.MARC21_BIBLIOGRAPHIC:
        return _unimarc_date_entered(record)
    date = record.control("008")[:6]
    return date if _SHORT_DATE.fullmatch(date) else ""


def _unimarc_date_entered(record: Record) -> str:
    date = record.first("100", "a")[:8]
    return date if _DATE.fullmatch(date) else ""


def _numbers_like_the_bnf(record: Record) -> bool:
    """Whether this is an authority of a library whose own numbers have eight digits too."""
    return (
        record.kind is RecordKind.UNIMARC_AUTHORITY
        and is_bnf_number(record.control("001"))
        and not identify(record).bnf_number
    )


def _agencies(record: Record) -> list[Agency]:
    if record.kind is RecordKind.MARC21_BIBLIOGRAPHIC:
        named = [("", field.first("a")) for field in record.get("040")]
    else:
        named = [(field.first("a"), field.first("b")) for field in record.get("801")]
    return [Agency(fold(country), folded) for country, name in named if (folded := fold(name))]


def _own_agency(record: Record) -> Agency | None:
    """The first agency of a record that is not one of those that supply every library."""
    for agency in _agencies(record):
        if not any(known.fullmatch(agency.name) for known in (_BNF, _ABES, _SUPPLIER)):
            return agency
    return None


def _is_from(names: re.Pattern[str], record: Record) -> bool:
    return any(names.fullmatch(agency.name) for agency in _agencies(record))


def _is_from_abes(record: Record) -> bool:
    address = record.control("003")
    return "idref.fr" in address or "sudoc.fr" in address or _is_from(_ABES, record)


def _ppn(record: Record, number: str, identifiers: Iterable[str]) -> str:
    if stated := _first(stated_ppn, identifiers):
        return stated
    if not is_ppn(number):
        return ""
    # One local number in eleven has a PPN's check digit by chance, so more signs are needed.
    is_idref = _is_from_abes(record) or record.control("008")[:1] == "T" or record.first("106", "b")
    return number.upper() if is_idref else ""


def _first(read: Callable[[str], str], texts: Iterable[str]) -> str:
    return next(filter(None, map(read, texts)), "")


def _text(field: Field) -> str:
    if field.tag == "801":  # Its dates are left out, as they change each time it is imported.
        return f"{field.first('a')}:{field.first('b')}"
    return " ".join([field.value, *(plain(subfield.value) for subfield in field.subfields)])


def _digest(texts: Iterable[str]) -> str:
    return hashlib.blake2b("\x1f".join(texts).encode(errors="replace"), digest_size=6).hexdigest()
