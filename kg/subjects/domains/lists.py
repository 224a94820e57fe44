"""Headings to code, as they are typed or listed in a text, CSV or Excel file."""

from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.text import valid_unicode
from kg.core.translation import _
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
        raise InputError("", _("a heading is empty"))
    # Bytes that were not UTF-8 reach the program as lone surrogates, which cannot be printed.
    return TypedHeading(valid_unicode(text))


def listed_headings(data: bytes, name: str, *, column: str | None = None) -> list[TypedHeading]:
    """The headings of a list. An optional column gives their broader terms, separated by `|`."""
    requests, blank = [], []
    for row in read_rows(data, name, columns=_COLUMNS, column=column):
        broader = tuple(filter(None, map(str.strip, row["broader"].split("|"))))
        if any(len(text) > LONGEST_HEADING for text in (row["heading"], *broader)):
            cause = _("a heading is over {most} characters", most=LONGEST_HEADING)
            raise InputError(name, cause, row.place)
        if len(broader) > MOST_BROADER_TERMS:
            cause = _("more than {most} broader terms", most=MOST_BROADER_TERMS)
            raise InputError(name, cause, row.place)
        if row["heading"]:
            requests.append(TypedHeading(row["heading"], broader))
        else:
            blank.append((row.place, row.line))
    report_skipped(name, _("a row with no heading"), blank)
    return requests
