"""Notations from a text list, a CSV file or a spreadsheet."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import Literal, Triple

from kg.core.description import Description
from kg.core.errors import InputError, OnProblem, refuse
from kg.core.namespaces import SKOS
from kg.core.translation import _
from kg.formats.tables.reading import Cell, read_rows
from kg.subjects.notations.concepts import SchemeName, declaration
from kg.subjects.notations.schemes import concept_iri, standard_spelling

_ANY_SCHEME = ("notation", "indice", "cote", "number", "class number", "classification", "class")
_UDC = ("udc", "cdu", "indice cdu", "cote cdu", "udc number", "udk")
_HEADERS: dict[SchemeName, tuple[str, ...]] = {
    "dewey": ("dewey", "indice dewey", "cote dewey", "dewey number", "ddc", "cdd", *_ANY_SCHEME),
    "udc": (*_UDC, *_ANY_SCHEME),
    "bhap": ("bhap", *_UDC, *_ANY_SCHEME),
}
_CAPTIONS = ("caption", "label", "libellé", "intitulé")
# Only a BHAP number stands for one author or one work; elsewhere a title names a book on the shelf.
_BHAP_CAPTIONS = (*_CAPTIONS, "titre", "title", "œuvre", "work", "auteur", "author")
_SHORT_NUMBER = re.compile(r"([0-9]{1,2})([.,][0-9]+)?")


class Listed(NamedTuple):
    text: str
    caption: str
    place: str


def read_list(
    data: bytes, name: str, *, scheme: SchemeName, column: str | None = None
) -> list[Listed]:
    captions = _BHAP_CAPTIONS if scheme == "bhap" else _CAPTIONS
    columns = {"notation": _HEADERS[scheme], "caption": captions}
    return [
        Listed(_restored(row.cells["notation"], name, scheme), row["caption"], row.place)
        for row in read_rows(data, name, columns=columns, column=column)
    ]


def describe_list(
    data: bytes,
    name: str,
    *,
    scheme: SchemeName,
    column: str | None = None,
    on_problem: OnProblem = refuse,
) -> Iterator[Description]:
    """One concept for each distinct notation. A bad notation is kept, for the shapes to report."""
    captions: dict[str, list[str]] = {}
    for text, caption, place in read_list(data, name, scheme=scheme, column=column):
        if not text:
            on_problem(InputError(name, _("{caption!r} has no notation", caption=caption), place))
            continue
        known = captions.setdefault(standard_spelling(text, scheme), [])
        if caption and caption not in known:
            known.append(caption)
    for spelling, labels in captions.items():
        iri = concept_iri(spelling, scheme)
        triples = [
            *declaration(iri, scheme, spelling),
            *(Triple(iri, SKOS.prefLabel, Literal(label)) for label in labels[:1]),
            *(Triple(iri, SKOS.altLabel, Literal(label)) for label in labels[1:]),
        ]
        yield Description(iri, triples)


def _restored(cell: Cell, name: str, scheme: SchemeName) -> str:
    """A Dewey number has three digits before its dot, so 4.6 out of a spreadsheet was 004.6."""
    from_spreadsheet = cell.was_number or name.lower().endswith((".csv", ".tsv"))
    short = _SHORT_NUMBER.fullmatch(cell.text)
    if scheme == "dewey" and from_spreadsheet and short:
        return short[1].zfill(3) + (short[2] or "")
    return cell.text
