"""The loaded vocabulary as a source of words: its headings, its peoples and its places."""

from kg.subjects.domains.concepts import Codes, Concept
from kg.subjects.domains.usage import Usage
from kg.subjects.headings.lexicon import Lexicon
from kg.subjects.headings.parse import SEPARATOR, Part, Role
from kg.subjects.headings.places import PlaceReader
from kg.subjects.headings.senses import NoGlossary, Sense
from kg.subjects.headings.spelling import key_of, stems_of, words_of

_ETHNONYM, _ANCIENT = "390", "930"
_NOUN = frozenset({"Noun"})
_PLACE = frozenset({"Place"})
_PEOPLE = frozenset({"Adjective", "Ethnic"})


class LoadedGlossary:
    """Looks terms up in the usage index. Homonyms that disagree give nothing."""

    def __init__(self, usage: Usage, lexicon: Lexicon) -> None:
        self._usage = usage
        self._zones = lexicon.zone_of_code

    def heading(self, key: str) -> Sense | None:
        return self._term(f"label:{key}", _NOUN)

    def variant(self, key: str) -> Sense | None:
        return self._term(f"variant:{key}", _NOUN)

    def people(self, key: str) -> Sense | None:
        return self._named(self._term(f"people:{key}", _PEOPLE))

    def place(self, key: str) -> Sense | None:
        return self._named(self._term(f"place:{key}", _PLACE))

    def area(self, key: str) -> Sense | None:
        return self._named(self._term(f"area:{key}", _PLACE))

    def _named(self, term: Sense | None) -> Sense | None:
        """The codes of a people or a place only tell where and when it is."""
        if not term:
            return None
        zones = tuple(self._zones[code] for code in term.codes if code in self._zones)
        kinds = term.kinds | {"Ancient"} if _ANCIENT in term.codes else term.kinds
        return Sense(term.text, kinds, zones=zones, concept=term.concept)

    def _term(self, key: str, kinds: frozenset[str]) -> Sense | None:
        tally = self._usage.get(key)
        if not tally or len(tally.counts) > 1:
            return None
        (codes,) = tally.counts
        return Sense(key.partition(":")[2], kinds, codes, concept=tally.examples[0])


class NamesOnly(LoadedGlossary):
    """Peoples and places, without the headings that would hide the words inside them."""

    def heading(self, key: str) -> Sense | None:
        return None


class NameFinder:
    """A people or a place tells what it is by its codes, or else by its qualifiers."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._places = PlaceReader(lexicon, NoGlossary())
        self._code_of_zone = {zone: code for code, zone in lexicon.zone_of_code.items()}

    def entries(self, concept: Concept) -> tuple[list[str], Codes]:
        """The keys under which the glossary finds this concept, and the codes to file there."""
        is_located = not self._lexicon.zone_of_code.keys().isdisjoint(concept.codes)
        may_be_named = _ETHNONYM in concept.codes or (not concept.codes and "(" in concept.label)
        is_simple = concept.is_french and SEPARATOR not in concept.label
        if not is_simple or not (is_located or may_be_named or concept.kind is Role.PLACE):
            return [], ()
        parts = concept.heading.parts
        if len(parts) != 1:
            return [], ()
        part = parts[0]
        if codes := self._place_codes(concept, part, is_located):
            return [f"place:{key_of(part.text)}", f"area:{key_of(part.name)}"], codes
        if self._is_people(concept, part):
            ancient = (_ANCIENT,) if _ANCIENT in concept.codes else ()
            return [f"people:{stems_of(words_of(part.name))}"], ancient
        return [], ()

    def _place_codes(self, concept: Concept, part: Part, is_located: bool) -> Codes:
        if concept.kind not in (Role.PLACE, None):
            return ()
        if is_located:
            telling = {*self._lexicon.zone_of_code, _ANCIENT}
            return tuple(code for code in concept.codes if code in telling)
        place = self._places.place(part, is_certain=concept.kind is Role.PLACE)
        zones = place.zones if place else ()
        codes = sorted(self._code_of_zone[zone] for zone in zones if zone in self._code_of_zone)
        return (*codes, _ANCIENT) if place and codes and "Ancient" in place.kinds else tuple(codes)

    def _is_people(self, concept: Concept, part: Part) -> bool:
        if part.qualifiers:
            sense = self._lexicon.opening(words_of(part.qualifiers[0]), "Qualifier", "Noun")
            if sense:
                return "Ethnonym" in sense.kinds
        # "Hawaiiens" are the people of a place, and their adjective is no ethnic one (§2.1.3b).
        is_demonym = self._lexicon.ending(key_of(part.name), is_noun=False)
        if is_demonym and _ANCIENT not in concept.codes:
            return False
        return _ETHNONYM in concept.codes and set(concept.codes) <= {_ETHNONYM, _ANCIENT}
