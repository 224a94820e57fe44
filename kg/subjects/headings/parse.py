"""Split a typed heading into its parts, by punctuation alone and without any word list."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

SEPARATOR = " -- "


class Role(Enum):
    """What a part of a heading names. Each value is also the name of a `kg:` resource."""

    NAME = "Name"
    TITLE = "Title"
    TOPIC = "Topic"
    PLACE = "Place"
    TIME = "Time"
    FORM = "Form"


class Part(NamedTuple):
    """The head of a heading, or one of its subdivisions.

    In "Etna (Italie ; volcan)" the `name` is "Etna" and the qualifiers are "Italie" and "volcan".
    `role` is None unless the data states it, for instance by a subfield code.
    """

    text: str
    name: str
    qualifiers: tuple[str, ...] = ()
    role: Role | None = None


@dataclass(frozen=True, slots=True)
class Heading:
    """A head followed by its subdivisions. A blank heading has no parts."""

    parts: tuple[Part, ...]

    @property
    def label(self) -> str:
        """The heading as data.bnf.fr writes it."""
        return SEPARATOR.join([part.text for part in self.parts])


_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1e\x7f-\x9f\u00ad\u200b-\u200f\ufeff\ud800-\udfff]")
_DASHES = re.compile(r"-(?: ?-)+|[—―–]| [-−] (?!-)")
# Matches what a clean, exported label never holds. Text without a match needs no tidying.
_UNTIDY = re.compile(r"[^ -#%-{}~À-ſ]|^[ -]|[ -]$|  |(?<! )--|--(?! )|- -| - ")
_SUBFIELD = re.compile(r"[$‡ǂ\x1f]([a-z0-9])")
# "|x" can open a subfield, but a bar also marks where filing starts ("Le |voyage"). So it counts
# only when its code is not the first letter of a word.
_BAR_SUBFIELD = re.compile(r"\|[ajvxyz](?![a-zß-ÿœ'])")
_BAR = re.compile(r"\|(?=[a-z0-9])")
_FIELD_START = re.compile(r"=?(?:\d{3}[ .]*)?[\d#_\\| ]{0,4}")
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*+)\)")
_QUALIFIERS = re.compile(r"[;,:]")
# $y and $z are missing because UNIMARC and MARC 21 swap them: their text tells place from time.
_ROLES = {"x": Role.TOPIC, "j": Role.FORM, "v": Role.FORM}
_DATED = re.compile(r"\d|antiquit|moyen.[aâ]ge|renaissance|si[eè]cle|origines|[ée]poque", re.I)


def parse_heading(text: str) -> Heading:
    """Split a heading at `--`, `- -`, a dash, or subfield codes written `$x`, `‡x` or `|x`.

    >>> parse_heading("Art - - France — 20e siècle").label
    'Art -- France -- 20e siècle'
    >>> [part.role for part in parse_heading("606 ## $aArt$yFrance$2rameau").parts]
    [None, <Role.PLACE: 'Place'>]
    """
    if not _UNTIDY.search(text):
        return Heading(tuple([parse_part(chunk) for chunk in text.split(SEPARATOR) if chunk]))
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("’", "'")
    pieces = _subfields(text) if has_subfields(text) else [(text, None)]
    parts = [
        parse_part(chunk, None if position else role)
        for piece, role in pieces
        for position, chunk in enumerate(_split(" ".join(piece.split())))
    ]
    return Heading(tuple(parts))


def has_subfields(text: str) -> bool:
    return bool(_SUBFIELD.search(text) or _BAR_SUBFIELD.search(text))


@lru_cache(maxsize=10_000)
def parse_part(text: str, role: Role | None = None) -> Part:
    """One head or subdivision, with its qualifiers set apart."""
    if "(" not in text:
        return Part(text, text, (), role)
    qualifiers = (
        qualifier.strip()
        for brackets in _BRACKETS.findall(text)
        for qualifier in _QUALIFIERS.split(_BRACKETS.sub("", brackets))
    )
    name = " ".join(_BRACKETS.sub(" ", text).split()).replace(" ,", ",").replace(" .", ".")
    return Part(text, name or text, tuple(filter(None, qualifiers)), role)


def _subfields(text: str) -> list[tuple[str, Role | None]]:
    if _BAR_SUBFIELD.search(text):
        text = _BAR.sub("$", text)
    lead, *rest = _SUBFIELD.split(text)
    pieces: list[tuple[str, Role | None]] = []
    if not _FIELD_START.fullmatch(lead.strip()):
        pieces.append((lead, None))
    for code, value in zip(rest[::2], rest[1::2], strict=True):
        if code.isdigit():
            continue
        if code in "yz":
            is_date = _DATED.search(_BRACKETS.sub("", value))
            pieces.append((value, Role.TIME if is_date else Role.PLACE))
        elif code in _ROLES or code == "a" or not pieces:
            pieces.append((value, _ROLES.get(code)))
        else:
            before, role = pieces.pop()
            pieces.append((_continued(before.strip(), code, value.strip()), role))
    return pieces


def _continued(before: str, code: str, value: str) -> str:
    """Add a further subfield to a name: in brackets for a date or qualifier, else after a comma."""
    if value.startswith("("):
        return f"{before} {value}"
    return f"{before} ({value})" if code in "cdfg" else f"{before.rstrip(',')}, {value}"


def _split(text: str) -> list[str]:
    chunks, start = [], 0
    for dash in _DASHES.finditer(text):
        if _separates(text, dash):
            chunks.append(text[start : dash.start()])
            start = dash.end()
    chunks.append(text[start:])
    return [chunk for chunk in map(str.strip, chunks) if chunk]


def _separates(text: str, dash: re.Match[str]) -> bool:
    """Whether a dash divides two parts. A single one does not in brackets, nor in 1939–1945."""
    if len(dash[0].strip()) > 1:
        return True
    start, end = dash.span()
    if text.rfind("(", 0, start) > text.rfind(")", 0, start) and ")" in text[end:]:
        return False
    following = text[end:].lstrip()[:1]
    return not (text[:start].rstrip()[-1:].isdigit() and (following.isdigit() or following == "."))
