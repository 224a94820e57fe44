"""Headings to code, as they are typed or listed in a text, CSV or Excel file."""

from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.text import valid_unicode
from kg.formats.tables.reading import read_rows, report_skipped
from kg.subjects.domains.coder import MOST_BROADER_TERMS
from kg.subjects.domains.concepts import LONGEST_HEADING

_COLUMNS = {
    "heading": (
        *("heading", "subject heading", "label", "prefLabel", "subject", "term"),
        *("vedette", "vedette matière", "point d'accès", "libellé", "sujet", "terme"),
        *("forme retenue", "intitulé", "descripteur", "mot-clé", "keyword"),
    ),
    "broader": ("broader", "broader term", "terme générique", "générique", "TG"),
}


class TypedHeading(NamedTuple):
    heading: str
    broader: tuple[str, ...] = ()


def typed_heading(text: str) -> TypedHeading:
    if not text.strip():
        raise InputError("", "a heading is empty")
    # Bytes that were not UTF-8 reach the program as lone surrogates, which cannot be printed.
    return TypedHeading(valid_unicode(text))


def listed_headings(data: bytes, name: str, *, column: str | None = None) -> list[TypedHeading]:
    """A column of broader terms is optional. Its cells hold labels parted by `|`."""
    requests, blank = [], []
    for row in read_rows(data, name, columns=_COLUMNS, column=column):
        broader = tuple(filter(None, map(str.strip, row["broader"].split("|"))))
        if any(len(text) > LONGEST_HEADING for text in (row["heading"], *broader)):
            raise InputError(name, f"a heading is over {LONGEST_HEADING} characters", row.place)
        if len(broader) > MOST_BROADER_TERMS:
            raise InputError(name, f"more than {MOST_BROADER_TERMS} broader terms", row.place)
        if row["heading"]:
            requests.append(TypedHeading(row["heading"], broader))
        else:
            blank.append((row.place, row.line))
    report_skipped(name, "a row with no heading", blank)
    return requests
