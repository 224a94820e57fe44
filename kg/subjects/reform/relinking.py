"""Putting another authority, or its present heading, in the place of a field's linked terms."""

import re
from collections.abc import Sequence
from dataclasses import replace

from kg.core.identifiers import written_like
from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.terms import (
    SUBDIVISION_CODES,
    LinkLayout,
    Term,
    layout_of,
    linked_run,
    terms_of,
)
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.lexicon import key

# The field that an authority's link stands for, and the link for each field.
FIELD_OF_LINK = {"515": "607", "550": "606", "580": "608"}
_LINK_OF_FIELD = {field: link for link, field in FIELD_OF_LINK.items()}


def relinked(field: Field, at: int, old: Authority, new: Authority) -> Field | None:
    """The field with `new` where term `at` cites `old`; none if that would be a guess."""
    run = linked_run(terms_of(field), at)
    length = _cited_length(run, old, new, layout_of(field))
    links = {link: _renumbered(link, old, new) for link in run[0].links}
    if not length or None in links.values():
        return None
    subfields = [links.get(subfield) or subfield for subfield in field.subfields]
    if not _spells(run[:length], new):
        heading = _heading(new, run[0])
        if heading is None or (at == 0 and _is_name(field)):
            return None
        start, end = run[0].at, run[length - 1].at + 1
        between = [subfield for subfield in subfields[start:end] if not subfield.code.isalpha()]
        subfields[start:end] = [*heading, *between]
    tag = field.tag if at else _fitting_tag(field.tag, new)
    return replace(field, tag=tag, subfields=tuple(subfields)) if tag else None


def _cited_length(run: Sequence[Term], old: Authority, new: Authority, layout: LinkLayout) -> int:
    """A link may stand for its term alone, or for a pre-built heading."""
    if old.terms:
        # A library may have corrected the words already, and not the number.
        is_corrected = len(new.terms) > len(old.terms) and _spells(run[: len(new.terms)], new)
        return len(new.terms) if is_corrected else old.covers(run) or new.covers(run)
    # With no old heading to match, only the link's position tells which term it is for.
    return new.covers(run) or (1 if len(run) == 1 and layout is not LinkLayout.UNCLEAR else 0)


def _spells(terms: Sequence[Term], authority: Authority) -> bool:
    return [key(term.text) for term in terms] == [key(term.text) for term in authority.terms]


def _is_name(field: Field) -> bool:
    """A name's or title's `$b` and `$f` cannot be rebuilt from a label."""
    head = [code for code, _ in field.subfields if code.isalpha() and code not in SUBDIVISION_CODES]
    return head != ["a"] or FIELD_OF_LINK.get(field.tag, field.tag) < "606"


def _heading(new: Authority, first: Term) -> list[Subfield] | None:
    opens = new.field_tags
    if not new.terms or not all(term.code for term in new.terms):
        return None
    if new.tag and (not opens or opens[0] < "606"):
        return None
    # A subdivision keeps its code, so it must stay a place, or stay none.
    if first.code != "a" and opens and (first.code == "y") != (opens[0] == "607"):
        return None
    head, *rest = new.terms
    return [Subfield(first.code, head.text), *(Subfield(term.code, term.text) for term in rest)]


def _fitting_tag(tag: str, authority: Authority) -> str | None:
    opens, field_tag = authority.field_tags, FIELD_OF_LINK.get(tag, tag)
    if not opens or field_tag in opens:
        return tag
    if {field_tag, opens[0]} != {"606", "607"}:
        return None
    return _LINK_OF_FIELD[opens[0]] if tag in FIELD_OF_LINK else opens[0]


def _renumbered(link: Subfield, old: Authority, new: Authority) -> Subfield | None:
    """The successor's number, written as the link writes the old one."""
    value = link.value.strip()
    if old is new:
        return link
    if value == old.local_id:
        number = new.local_id
    elif link.code == "9":
        # It is some system's own number, which that system updates from the $3.
        return link
    elif old.ppn and old.ppn in value.upper():
        number = new.ppn and re.sub(re.escape(old.ppn), new.ppn, value, flags=re.IGNORECASE)
    else:
        number = written_like(value, new.bnf_number, new.iri)
    return Subfield(link.code, number) if number else None
