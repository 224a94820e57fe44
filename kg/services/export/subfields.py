"""A heading's label, cut into UNIMARC subfields again."""

import re
from collections.abc import Iterable
from functools import lru_cache

from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.analysis import Analyser
from kg.subjects.headings.lexicon import bundled_lexicon
from kg.subjects.headings.marc import SEPARATOR, label, unimarc_parts
from kg.subjects.headings.parse import Heading, Role, parse_part
from kg.subjects.headings.senses import NoGlossary

_CODES = {Role.PLACE: "y", Role.TIME: "z"}
_PERSON = re.compile(r"(?P<a>[^,()]+?)(?:, (?P<b>[^()]+?))?(?: \((?P<f>[\d.?]{3,5}-[\d.?]*)\))?")
_WORK = re.compile(r"(?P<a>[^()]+\([^()]+\))\. (?P<t>.+)")
_HEADS = {"00": _PERSON, "40": _WORK}


class Subdivider:
    """SKOS labels do not say whether a subdivision is a topic, a place or a period."""

    def __init__(self, places: Iterable[str]) -> None:
        self._places = frozenset(places)
        self._analyser = Analyser(bundled_lexicon(), NoGlossary())
        self._code = lru_cache(maxsize=50_000)(self._find_code)

    def subfields(self, text: str, tag: str, codes: str = "") -> list[Subfield]:
        """`codes` are the subfield codes of the parts, if the source recorded them."""
        head, *subdivisions = text.split(SEPARATOR)
        if len(codes) != 1 + len(subdivisions) or set(codes[1:]) - set("xyzj"):
            codes = "a" + "".join(map(self._code, subdivisions))
        return [*_head(head, tag), *map(Subfield, codes[1:], subdivisions)]

    def _find_code(self, subdivision: str) -> str:
        if subdivision in self._places:
            return "y"
        part = parse_part(subdivision)
        analysis = self._analyser.analyse(Heading((parse_part("Histoire", Role.TOPIC), part)))
        role = next((typed.role for typed in analysis.parts if typed.part == part), Role.TOPIC)
        return _CODES.get(role, "x")


def _head(text: str, tag: str) -> list[Subfield]:
    if (pattern := _HEADS.get(tag[1:])) and (found := pattern.fullmatch(text)):
        subfields = [Subfield(code, value) for code, value in found.groupdict().items() if value]
        if label(unimarc_parts(Field(tag, subfields=tuple(subfields)))) == text:
            return subfields
    return [Subfield("a", text)]
