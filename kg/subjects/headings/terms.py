"""A UNIMARC subject field or heading, read as a string of terms."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.links import LinkLayout, Links, layout_of_gaps, owned_links
from kg.subjects.headings.marc import SEPARATOR, plain, unimarc_parts

SUBJECT_TAGS = ("600", "601", "602", "603", "604", "605", "606", "607", "608")
LINK_CODES = frozenset("39")
SUBDIVISION_CODES = frozenset("jxyz")

_WRITTEN_SUBFIELD = re.compile(r"\$(.) ?([^$]*)", re.S)
_DOLLAR = "{dollar}"


class Term(NamedTuple):
    """The head or one subdivision. `code` is empty when the term comes from a label.

    `at` is its place among the field's subfields, and `links` are its `$3` and `$9`.
    """

    code: str
    text: str
    at: int = 0
    links: Links = ()


@lru_cache(maxsize=1_000)
def terms_of(field: Field) -> Sequence[Term]:
    """The head, with the further subfields of a name or title, then each subdivision."""
    terms, last = _read_terms(field)
    if last and terms and not terms[0].links:
        owned = owned_links([*(term.links for term in terms), last])
        return tuple(term._replace(links=own) for term, own in zip(terms, owned, strict=True))
    return tuple(terms)


def layout_of(field: Field) -> LinkLayout:
    if LINK_CODES.isdisjoint(dict(field.subfields)):
        return LinkLayout.BEFORE
    terms, last = _read_terms(field)
    return layout_of_gaps([*(term.links for term in terms), last])


def _read_terms(field: Field) -> tuple[list[Term], Links]:
    """Each term with the links before it, and the links that end the field."""
    terms: list[Term] = []
    links: list[Subfield] = []
    for at, subfield in enumerate(field.subfields):
        code, value = subfield
        if code in LINK_CODES:
            if value.strip():
                links.append(subfield)
        elif code in SUBDIVISION_CODES or (code.isalpha() and not terms):
            terms.append(Term(code, plain(value), at, tuple(links)))
            links = []
        elif code.isalpha() and len(terms) == 1:
            terms[0] = terms[0]._replace(text=_name(field, at + 1))
    return terms, tuple(links)


def _name(field: Field, end: int) -> str:
    parts = unimarc_parts(Field(field.tag, field.indicators, field.subfields[:end]))
    return SEPARATOR.join(part.text for part in parts)


def flattened(terms: Sequence[Term]) -> list[Term]:
    """The terms, with any that was typed whole ("France -- Histoire") split in its parts."""
    flat: list[Term] = []
    for term in terms:
        if "--" not in term.text:
            flat.append(term)
            continue
        first, *rest = (text.strip() for text in term.text.split("--"))
        flat.append(term._replace(text=first))
        flat += (Term("", text, term.at) for text in rest if text)
    return flat


def linked_run(terms: Sequence[Term], at: int) -> Sequence[Term]:
    """The terms from this one up to the next link: all that its own link can stand for."""
    end = next((end for end in range(at + 1, len(terms)) if terms[end].links), len(terms))
    return terms[at:end]


def label_of(terms: Iterable[Term]) -> str:
    return SEPARATOR.join([term.text for term in terms])


def write_subfields(subfields: Iterable[Subfield]) -> str:
    """
    >>> write_subfields([Subfield("a", "Art"), Subfield("y", "France")])
    '$a Art $y France'
    """
    return " ".join([f"${code} {value.replace('$', _DOLLAR)}" for code, value in subfields])


def read_subfields(text: str) -> tuple[Subfield, ...]:
    """What `write_subfields` wrote, or what a cataloguer types."""
    return tuple(
        Subfield(code, value.strip().replace(_DOLLAR, "$"))
        for code, value in _WRITTEN_SUBFIELD.findall(text)
    )


def write_field(field: Field) -> str:
    return f"{field.tag} {write_subfields(field.subfields) or field.value}"
