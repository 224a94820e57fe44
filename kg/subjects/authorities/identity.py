"""Who a record is, and whom its links mean.

`library` is the name that the user gives to the library a file comes from, if they give one.
"""

import hashlib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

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
from kg.formats.marc.record import Field, Record, RecordKind
from kg.subjects.authorities.agencies import ABES_AGENCY, BNF_AGENCY, is_from, own_agency
from kg.subjects.headings.marc import heading_parts, plain
from kg.subjects.headings.parse import Role

IRI_SOURCE = "uri"
"""The `$2` of a 033 that holds the record's IRI, as `kg export` writes it."""

_DATE = re.compile("(19|20)[0-9]{6}")


@dataclass(frozen=True, slots=True)
class Identity:
    """An authority's identifiers. `scope` is the library whose number `local_id` is, if known."""

    iri: NamedNode
    ark: str
    bnf_number: str
    ppn: str
    local_id: str
    scope: str

    @property
    def aliases(self) -> list[NamedNode]:
        """The references under which other records may cite it."""
        aliases = [bnf_reference(self.bnf_number)] if self.bnf_number else []
        if self.ppn:
            aliases.append(ppn_reference(self.ppn))
        if self.local_id and self.scope:
            aliases.append(local_reference(self.scope, self.local_id))
        return aliases


def identify(record: Record, library: str | None = None) -> Identity:
    """The IRI comes from the first of: ARK, PPN, BnF number in 001, local number."""
    number = record.control("001").strip()
    addresses = _addresses(record)
    others = [value for field in record.get("035") for value in field.values("a")]
    ark = _first(ark_name, [*addresses, number])
    own_number = frbnf_number(number)
    bnf_number = ark[2:10] or own_number or _first(_cited_frbnf, others)
    if not bnf_number and is_bnf_number(number) and is_from(BNF_AGENCY, record):
        bnf_number = number
    ppn = _ppn(record, number, [*addresses, number, *others])
    local_id = "" if own_number or ark_name(number) or (ppn and ppn in number) else number
    scope = local_scope(record, library)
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
        iri = _local_iri(record, number, library)
    return Identity(iri, ark, bnf_number, ppn, local_id, scope)


def bibliographic_iri(record: Record, library: str | None = None) -> NamedNode:
    """Never the IRI of the BnF record that it copies: each library indexes its copy its own way.

    Nothing that a migration of subject fields changes goes into it.
    """
    number = record.control("001").strip()
    if library and number:
        # Some systems keep the union catalogue's number in 001, and their own in 002.
        return mint("record", library, *filter(None, (number, record.control("002").strip())))
    if number and "://" in (address := record.control("003")):
        return mint("record", f"{number}-{_digest([address])}")
    entered, agency = _date_entered(record), own_agency(record)
    if not number:
        evidence = [field for field in record.fields if field.tag[0] != "6" and field.tag != "005"]
    elif entered and agency and agency.code:
        evidence = record.get("002", "003", "801")
    else:
        # A whole catalogue may have been entered on one day, so under a name the title counts too.
        evidence = record.get("002", "003", "008", "040", "200", "245", "801")
    digest = _digest([library or "", entered, *map(_text, evidence)])
    return mint("record", f"{number}-{digest}".lstrip("-"))


def local_scope(record: Record, library: str | None = None) -> str:
    """The library that a record's local numbers belong to; empty if nothing tells."""
    if library:
        return library
    agency = own_agency(record)
    return agency.scope if agency else ""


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
    """The less a record tells of its library, the more of the record itself goes into its IRI."""
    scope, agency = local_scope(record, library), own_agency(record)
    if number and (library or (agency and agency.code)):
        return mint("authority", "local", scope, number)
    if number and agency and (entered := _date_entered(record)):
        evidence = [entered]
    elif number:
        # Places last, so that turning "France -- Langues" into "Langues -- France" changes nothing.
        parts = sorted(heading_parts(record), key=lambda part: part.role is Role.PLACE)
        evidence = [part.text for part in parts]
    else:
        evidence = [f"{part.role.value} {part.text}" for part in heading_parts(record)]
    return mint("authority", f"{number}-{_digest([scope, *evidence])}".lstrip("-"))


def _date_entered(record: Record) -> str:
    """The day the record was made, which its later versions keep."""
    date = record.first("100", "a")[:8]
    return date if _DATE.fullmatch(date) else ""


def _numbers_like_the_bnf(record: Record) -> bool:
    """Whether this is an authority of a library whose own numbers have eight digits too."""
    return (
        record.kind is RecordKind.UNIMARC_AUTHORITY
        and is_bnf_number(record.control("001"))
        and not identify(record).bnf_number
    )


def _addresses(record: Record) -> list[str]:
    fields = record.get("003", "009", "033")
    return [text for field in fields for text in (field.value, *field.values("a"))]


def _is_from_abes(record: Record) -> bool:
    address = record.control("003")
    return "idref.fr" in address or "sudoc.fr" in address or is_from(ABES_AGENCY, record)


def _ppn(record: Record, number: str, identifiers: Iterable[str]) -> str:
    if stated := _first(stated_ppn, identifiers):
        return stated
    if not is_ppn(number):
        return ""
    # One local number in eleven passes the check, so the record must also look like IdRef's.
    is_idref = _is_from_abes(record) or record.control("008")[:1] == "T" or record.first("106", "b")
    return number.upper() if is_idref else ""


def _first(read: Callable[[str], str], texts: Iterable[str]) -> str:
    return next(filter(None, map(read, texts)), "")


def _cited_frbnf(text: str) -> str:
    """A 035 may name the agency before the number, as in "(BNF)FRBNF119314766"."""
    return frbnf_number(text[text.find("FRBNF") :])


def _text(field: Field) -> str:
    if field.tag == "801":  # its dates move with every load
        return f"{field.first('a')}:{field.first('b')}"
    return " ".join([field.value, *(plain(subfield.value) for subfield in field.subfields)])


def _digest(texts: Iterable[str]) -> str:
    return hashlib.blake2b("\x1f".join(texts).encode(errors="replace"), digest_size=6).hexdigest()
