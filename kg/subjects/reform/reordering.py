"""A field's subfields in their turned order, with each link where it belongs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.terms import (
    LINK_CODES,
    SUBDIVISION_CODES,
    LinkLayout,
    Term,
    flattened,
    layout_of,
    terms_of,
)
from kg.subjects.reform.turning import Plan, Ruling

# A place's field, heading and link, and the common noun's that each becomes.
_TURNED_TAGS = {"607": "606", "215": "250", "515": "550"}
# The stop of "U.R.S.S.", "1990-....", "etc." or "San Diego, Calif." is the term's own.
_OWN_STOP = re.compile(r"(\b\w|\.|\betc|, [A-Z]\w{1,4})\.$")

# A term's subfield, after the links and codes that come before it.
_Block = list[Subfield]


def proposal(field: Field, verdict: Ruling) -> Field:
    """What the field would be if it were turned, or only given the common noun's tag."""
    if verdict.plan:
        return turned_field(field, verdict.plan)
    return replace(field, tag=_TURNED_TAGS.get(field.tag, field.tag))


def turned_field(
    field: Field, plan: Plan, *, place_has_link: bool = False, mirrored: bool = False
) -> Field:
    """The field in its new order, with every word as it was.

    A link before the place alone stands for a whole pre-built heading and stays in front, unless
    `place_has_link` says that it is the place's own. `mirrored` swaps the two places.
    """
    if layout_of(field) is LinkLayout.AFTER:
        turned = turned_field(_with_links(field, after=False), plan, mirrored=mirrored)
        return _with_links(turned, after=True)
    subfields = _turned_subfields(field, plan, place_has_link, mirrored)
    return Field(_TURNED_TAGS.get(field.tag, field.tag), field.indicators, subfields)


@lru_cache(maxsize=5_000)
def _turned_subfields(
    field: Field, plan: Plan, place_has_link: bool, mirrored: bool
) -> tuple[Subfield, ...]:
    *blocks, tail = _blocks(field)
    place = blocks[0]
    topic = [blocks[at] for at in plan.topic]
    other = [_as_place(blocks[at]) for at in plan.other_place]
    if place_has_link or _links(topic[0]):
        front = _relinked(place[:-1], _links(topic[0]))
        place = _as_place([*_unlinked(topic[0][:-1]), *_links(place), place[-1]])
        place_first = mirrored
    else:
        # A place with a link of its own must not come between the terms of a pre-built heading.
        would_split = bool(_links(place)) and any(map(_links, other))
        place_first = would_split != mirrored
        # The other order is another authority, whose number is not known.
        front = _unlinked(place[:-1]) if mirrored else place[:-1]
        place = _as_place([*topic[0][:-1], place[-1]])
    ordered = [
        [*front, Subfield("a", topic[0][-1].value)],
        *topic[1:],
        *([place, *other] if place_first else [*other, place]),
        *(blocks[at] for at in plan.behind(len(blocks))),
    ]
    _move_final_stop(ordered, blocks[-1][-1].value)
    ordered.append(_unlinked(tail) if mirrored else tail)
    return tuple(chain.from_iterable(ordered))


def _move_final_stop(ordered: Sequence[_Block], last: str) -> None:
    """The stop after the term that was `last` closes the field, so it stays at the end."""
    text = last.rstrip()
    if not text.endswith(".") or _OWN_STOP.search(text) or ordered[-1][-1].value == last:
        return
    moved = next(block for block in reversed(ordered) if block[-1].value == last)
    moved[-1] = Subfield(moved[-1].code, text[:-1].rstrip())
    code, value = ordered[-1][-1]
    if not value.rstrip().endswith("."):
        ordered[-1][-1] = Subfield(code, f"{value.rstrip()}.")


def _with_links(field: Field, *, after: bool) -> Field:
    """The field with the links of each term right before it, or right after."""
    links = {term.at: term.links for term in terms_of(field)}
    moving = {link for own in links.values() for link in own}
    subfields: list[Subfield] = []
    for at, subfield in enumerate(field.subfields):
        if subfield not in moving:
            own = links.get(at, ())
            subfields += (subfield, *own) if after else (*own, subfield)
    return replace(field, subfields=tuple(subfields))


def _blocks(field: Field) -> list[_Block]:
    """A block for each term, then the subfields that end the field."""
    blocks, start = [], 0
    terms = terms_of(field)
    is_plain = len(terms) == len(field.subfields) and not any("--" in term.text for term in terms)
    if is_plain:
        return [*([subfield] for subfield in field.subfields), []]
    for term in terms:
        own = field.subfields[term.at]
        first, *rest = flattened([term])
        # Only a proposal meets a term that was typed whole, or over several subfields.
        if rest or _is_continued(field, term):
            own = Subfield(own.code, first.text)
        blocks.append([*_controls(field.subfields[start : term.at]), own])
        blocks += ([Subfield("x", part.text)] for part in rest)
        start = term.at + 1
    return [*blocks, _controls(field.subfields[start:])]


def _is_continued(field: Field, term: Term) -> bool:
    following = (code for code, _ in field.subfields[term.at + 1 :] if code.isalpha())
    return next(following, "x") not in SUBDIVISION_CODES


def _controls(subfields: Sequence[Subfield]) -> _Block:
    return [subfield for subfield in subfields if not subfield.code.isalpha()]


def _links(block: _Block) -> _Block:
    return [subfield for subfield in block if subfield.code in LINK_CODES]


def _unlinked(block: _Block) -> _Block:
    return [subfield for subfield in block if subfield.code not in LINK_CODES]


def _relinked(front: _Block, links: _Block) -> _Block:
    """Other links where these were; the script and language codes do not move."""
    at = next((at for at, (code, _) in enumerate(front) if code in LINK_CODES), len(front))
    return [*front[:at], *links, *_unlinked(front[at:])]


def _as_place(block: _Block) -> _Block:
    return [*block[:-1], Subfield("y", block[-1].value)]
