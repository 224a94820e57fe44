"""Which library a record comes from, as far as its 801 (or MARC 21's 040) tells."""

import re
from typing import NamedTuple

from kg.core.text import fold
from kg.formats.marc.record import Record, RecordKind

BNF_AGENCY = re.compile(r"(fr-?)?(751131015|bnf?|pabn\w*)|bibliotheque nationale de france")
ABES_AGENCY = re.compile(r"(fr-?)?(abes|sudoc|idref|341725201)")
# Every library buys or copies records from these, so their names tell no library from another.
_SUPPLIER = re.compile(r"electre|decitre|dlc|ocolc|oclc|issn|rlin|gam|colaco|adav|cvs|cdmail|sf")
_RCR = re.compile(r"(?:fr-?|rcr ?)?([0-9][0-9ab][0-9]{7})")
_ISIL = re.compile(r"([a-z]{2})-(?=.*[0-9])[a-z0-9/:-]{1,11}")


class Agency(NamedTuple):
    """Both are folded."""

    country: str
    name: str

    @property
    def code(self) -> str:
        """Its ISIL, which an RCR is short for. Empty for a name, which many libraries may bear.

        >>> Agency("fr", "595126101").code, Agency("fr", "bm-1").code
        ('fr-595126101', '')
        """
        if self.country in ("", "fr") and (rcr := _RCR.fullmatch(self.name)):
            return f"fr-{rcr[1]}"
        isil = _ISIL.fullmatch(self.name)
        return self.name if isil and self.country in ("", isil[1]) else ""

    @property
    def scope(self) -> str:
        return self.code or f"{self.country}:{self.name}"


def agencies(record: Record) -> list[Agency]:
    if record.kind is RecordKind.MARC21_BIBLIOGRAPHIC:
        named = [("", field.first("a")) for field in record.get("040")]
    else:
        named = [(field.first("a"), field.first("b")) for field in record.get("801")]
    return [Agency(fold(country), folded) for country, name in named if (folded := fold(name))]


def own_agency(record: Record) -> Agency | None:
    """The first that is not a source of everybody's records."""
    for agency in agencies(record):
        if not any(known.fullmatch(agency.name) for known in (BNF_AGENCY, ABES_AGENCY, _SUPPLIER)):
            return agency
    return None


def is_from(names: re.Pattern[str], record: Record) -> bool:
    return any(names.fullmatch(agency.name) for agency in agencies(record))
