"""The loaded vocabulary as evidence: its usage index, and a glossary of its headings."""

from collections.abc import Iterable, Mapping

from kg.core.snapshot import Snapshot
from kg.subjects.domains.concepts import Codes, Concept, read_concepts
from kg.subjects.domains.usage import EVERY_HEADING, Tally, Usage, UsageTable, usage_keys
from kg.subjects.headings.analysis import Analyser, HeadingAnalysis, label_key
from kg.subjects.headings.lexicon import Lexicon, load_lexicon
from kg.subjects.headings.parse import SEPARATOR, Part, Role, parse_heading
from kg.subjects.headings.places import PlaceReader
from kg.subjects.headings.senses import Lookup, NoGlossary, Sense
from kg.subjects.headings.spelling import key_of, stems_of, words_of

_ETHNONYM, _ANCIENT = "390", "930"  # the codes that mark a people, and anything ancient
_NOUN = frozenset({"Noun"})
_PLACE = frozenset({"Place"})
_PEOPLE = frozenset({"Adjective", "Ethnic"})


class LoadedGlossary:
    """A `Glossary` that reads the usage index. Homonyms with different codes are not found."""

    def __init__(self, usage: Usage, lexicon: Lexicon) -> None:
        self._usage = usage
        self._zones = lexicon.zone_of_code

    def find(self, by: Lookup, key: str) -> Sense | None:
        tally = self._usage(f"{by}:{key}")
        if not tally or len(tally.counts) > 1:
            return None
        (codes,) = tally.counts
        if by in ("label", "variant"):
            return Sense(key, _NOUN, codes, concept=tally.examples[0])
        # The codes of a people or a place are not passed on: they only tell its zone and its era.
        kinds = _PEOPLE if by == "people" else _PLACE
        kinds = kinds | {"Ancient"} if _ANCIENT in codes else kinds
        zones = tuple(self._zones[code] for code in codes if code in self._zones)
        return Sense(key, kinds, zones=zones, concept=tally.examples[0])


class NameFinder:
    """Recognises the concepts that are peoples or places, by their codes or their qualifiers."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._places = PlaceReader(lexicon, NoGlossary())
        self._code_of_zone = {zone: code for code, zone in lexicon.zone_of_code.items()}

    def keys_and_codes(self, concept: Concept) -> tuple[list[str], Codes]:
        """The index keys of a people or a place, and its codes. Other concepts have neither."""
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
            of_place_or_era = {*self._lexicon.zone_of_code, _ANCIENT}
            return tuple(code for code in concept.codes if code in of_place_or_era)
        place = self._places.place(part, is_certain=concept.kind is Role.PLACE)
        zones = place.zones if place else ()
        codes = sorted(self._code_of_zone[zone] for zone in zones if zone in self._code_of_zone)
        return (*codes, _ANCIENT) if place and codes and "Ancient" in place.kinds else tuple(codes)

    def _is_people(self, concept: Concept, part: Part) -> bool:
        if part.qualifiers:
            sense = self._lexicon.opening(words_of(part.qualifiers[0]), "Qualifier", "Noun")
            if sense:
                return "Ethnonym" in sense.kinds
        # "Hawaiiens" are just the inhabitants of a place, not an ethnic group (Mémento, §2.1.3b).
        is_demonym = self._lexicon.ending(key_of(part.name), is_noun=False)
        if is_demonym and _ANCIENT not in concept.codes:
            return False
        return _ETHNONYM in concept.codes and set(concept.codes) <= {_ETHNONYM, _ANCIENT}


class Vocabulary:
    def __init__(self, concepts: Mapping[str, Concept], lexicon: Lexicon) -> None:
        self.concepts = concepts
        self.lexicon = lexicon
        self._finder = NameFinder(lexicon)
        self._names = UsageTable()
        for concept in concepts.values():
            self._names.add(concept.iri, *self._finder.keys_and_codes(concept))
        # This glossary has no topics, since a whole loaded heading would hide the words inside it.
        self._french = Analyser(lexicon, LoadedGlossary(self._names.get, lexicon))
        self._foreign = Analyser(Lexicon(), NoGlossary())
        self._usage: UsageTable | None = None

    @property
    def usage(self) -> UsageTable:
        """The index. It is built on first use, unless the caller has filled it with `file`."""
        if self._usage is None:
            self.file((c, self.read(c)[1]) for c in self.concepts.values() if c.codes)
        assert self._usage is not None
        return self._usage

    def read(self, concept: Concept) -> tuple[HeadingAnalysis, list[str]]:
        """A heading's analysis, and the keys under which the index files its codes."""
        heading = concept.heading
        analysis = (self._french if concept.is_french else self._foreign).analyse(heading)
        if not concept.codes:
            return analysis, []
        keys = [EVERY_HEADING, *usage_keys(analysis)]
        # A heading that has been withdrawn must not pass its codes to one with the same label.
        if concept.is_french and not concept.is_deprecated and (key := label_key(heading.parts)):
            keys.append(f"label:{key}")
            keys += {f"variant:{_variant_key(variant)}" for variant in concept.variants}
        return analysis, keys

    def file(self, keyed: Iterable[tuple[Concept, list[str]]]) -> None:
        """Index concepts under the keys from `read`. Give them in the order of `concepts`."""
        if self._usage is None:
            self._usage = UsageTable(self._names)
        for concept, keys in keyed:
            self._usage.add(concept.iri, keys, concept.codes)

    def usage_without(self, concept: Concept) -> Usage:
        """The index as it would be if this coded concept had not been loaded, for an audit."""
        usage, own = self.usage, dict.fromkeys(self.read(concept)[1], concept.codes)
        own |= dict.fromkeys(*self._finder.keys_and_codes(concept))

        def look_up(key: str) -> Tally | None:
            tally = usage.get(key)
            return tally.without(concept.iri, own[key]) if tally and key in own else tally

        return look_up


def _variant_key(variant: str) -> str:
    return label_key(parse_heading(variant).parts) if "--" in variant else key_of(variant)


def loaded_vocabulary(snapshot: Snapshot) -> Vocabulary:
    """A snapshot's vocabulary. Pass this function to `snapshot.cached` to read it only once."""
    return Vocabulary(read_concepts(snapshot.graph), load_lexicon(snapshot.rules_folder))
