"""Read the Turtle word lists of `ontologies/words/`, and the user's own."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.namespaces import BASE, RDF, SKOS, Namespace
from kg.formats.encodings.text import decode_text
from kg.subjects.headings.dates import parse_years
from kg.subjects.headings.senses import Sense

WORD = Namespace(BASE + "word/")
WORDS = knowledge.ONTOLOGIES / "words"
SORTS = frozenset(
    {"Noun", "Adjective", "Qualifier", "Subdivision", "Place", "Period", "Link"}
    | {"Beginning", "Ending", "Derivation"}
)

_ENTRY_END = re.compile(r"[,\r\n]")
_KIND = re.compile(r"\w+", re.ASCII)
_Group = dict[ox.NamedNode, list[str]]


class WordList(NamedTuple):
    """Whatever has `word:entries` or `word:countries` gives terms. The rest is `background`."""

    terms: list[Sense]
    background: list[ox.Quad]


def read_word_list(path: Path) -> WordList:
    quads = _parsed(path)
    groups: dict[object, _Group] = {
        quad.subject: defaultdict(list)
        for quad in quads
        if quad.predicate in (WORD.entries, WORD.countries)
    }
    background = []
    for quad in quads:
        group = groups.get(quad.subject)
        if group is None:
            background.append(quad)
        elif not isinstance(quad.object, ox.Triple):
            group[quad.predicate].append(quad.object.value.removeprefix(WORD.iri))
    return WordList([term for group in groups.values() for term in _terms(group, path)], background)


def _terms(group: _Group, path: Path) -> Iterator[Sense]:
    kinds = frozenset(filter(_KIND.fullmatch, group[RDF.type]))
    codes = tuple(sorted(set(" ".join(group[WORD.codes]).replace(",", " ").split())))
    zones = tuple(sorted(filter(_KIND.fullmatch, group[WORD.zone])))
    texts = [text.strip() for listed in group[WORD.entries] for text in _ENTRY_END.split(listed)]
    texts += _country_names(" ".join(group[WORD.countries]).split())
    place = f"the group of '{next(filter(None, texts), '')}'"
    if not kinds & SORTS:
        sorts = ", ".join(f"word:{sort}" for sort in sorted(SORTS))
        raise InputError(path.name, f"a group of words must be one of {sorts}", place)
    if strangers := set(codes) - frame_codes():
        raise InputError(path.name, f"{min(strangers)} is not a code of the frame", place)
    years = next(map(parse_years, group[WORD.years]), None)
    return (Sense(text, kinds, codes, zones, years) for text in texts if text)


def _country_names(codes: Sequence[str]) -> list[str]:
    if not codes:
        return []
    from babel import Locale

    names = Locale("fr").territories
    return [names[code].partition(" (")[0] for code in codes if code in names]


def _parsed(path: Path) -> list[ox.Quad]:
    try:
        return list(ox.parse(decode_text(path.read_bytes(), path.name), ox.RdfFormat.TURTLE))
    except SyntaxError as error:
        raise InputError(path.name, error.msg, f"line {error.lineno}") from error


@cache
def frame_codes() -> frozenset[str]:
    """The 64 domain codes."""
    return frozenset(
        quad.object.value
        for quad in _parsed(knowledge.ONTOLOGIES / "domains.ttl")
        if quad.predicate == SKOS.notation and isinstance(quad.object, ox.Literal)
    )
