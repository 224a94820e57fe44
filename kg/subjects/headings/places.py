"""Tell whether a part of a heading names a place, and in which zone it lies."""

from collections.abc import Sequence
from functools import cache, lru_cache

from kg.subjects.headings.dates import parse_years
from kg.subjects.headings.lexicon import Lexicon, bundled_lexicon, choose
from kg.subjects.headings.parse import Part, parse_part
from kg.subjects.headings.senses import Glossary, NoGlossary, Sense
from kg.subjects.headings.spelling import Word, key_of, words_of


class NameReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._places = PlaceReader(lexicon, NoGlossary())

    def is_place(self, text: str) -> bool:
        """Not of "Champagne", which needs its qualifier to be one."""
        place = self._places.place(parse_part(text))
        return place is not None and "Ambiguous" not in place.kinds

    def is_building(self, text: str) -> bool:
        feature = self._places.feature(parse_part(text).name)
        return feature is not None and "Building" in feature.kinds

    def opens_with_noun(self, text: str) -> bool:
        """A common noun or the name of a people, but not "Château-Thierry" or "Vallée du Nil"."""
        name = parse_part(text).name
        words = words_of(name)
        noun = self._lexicon.opening(words, "Noun", "Subdivision")
        if noun is None:
            return self._lexicon.find(words, "Adjective") is not None
        is_compound = name.startswith(f"{words[0].text}-") and "-" not in noun.text
        return not is_compound and not (len(words) > 1 and self._places.feature(name))


@cache
def bundled_names() -> NameReader:
    return NameReader(bundled_lexicon())


_PLACE = frozenset({"Place"})
_FEATURES = ("Building", "Landform")


class PlaceReader:
    def __init__(self, lexicon: Lexicon, glossary: Glossary) -> None:
        self._lexicon = lexicon
        self._glossary = glossary
        self.area = lru_cache(maxsize=10_000)(self._area)

    def place(self, part: Part, *, is_certain: bool = False) -> Sense | None:
        """With `is_certain` the record says it is a place, so one is given, zone or no zone."""
        if loaded := self._glossary.place(key_of(part.text)):
            return loaded.spelt(part.text)
        words = words_of(part.name)
        listed = self._lexicon.find(words_of(part.text), "Place") if part.qualifiers else None
        if listed and "(" in listed.text:
            return listed.spelt(part.text)
        listed = self._lexicon.find(words, "Place")
        if not part.qualifiers:
            if is_certain:
                return self.area(part.name) or self._within(part, words)
            if not listed:
                # An inverted name, such as "Gascogne, Golfe de".
                is_named = ", " in part.name and self.feature(part.name)
                return self._within(part, words) if is_named else None
            noun = self._lexicon.find(words, "Noun", "Subdivision")
            is_noun = noun and key_of(noun.text) == key_of(part.name)
            return None if is_noun else listed.spelt(part.text)
        areas = [area for area in map(self.area, part.qualifiers) if area]
        if not is_certain and not self._looks_like_place(part, words, listed, areas):
            return None
        # "Alpes (France)" is French, but "Guadeloupe (France)" lies where it lies.
        remote = [area for area in (listed, *areas) if area and "Remote" in area.kinds]
        source = next(iter(remote + areas), listed)
        if not source:
            return self._within(part, words)
        kinds = _PLACE | (source.kinds & {"Ancient"} if source is listed else frozenset())
        return Sense(part.text, kinds, zones=source.zones, concept=source.concept)

    def feature(self, name: str, *, anywhere: bool = False) -> Sense | None:
        """The building or landform that a name announces: "Temple de Zeus", "Côme, Lac de".

        A hyphen makes it part of a town's name ("Château-Thierry"), and a plural a mere topic.
        """
        phrases = [name.rpartition(", ")[2], name, *(name.split()[-1:] if anywhere else ())]
        for position, phrase in enumerate(phrases):
            words = words_of(phrase)
            # "Golden Gate Bridge" ends with its noun, but "Histoire du château" is no building.
            if position == 2 and self._lexicon.opening(words_of(name), "Noun", "Subdivision"):
                break
            for end, senses in self._lexicon.matches(words, 0)[:1] if words else ():
                term = choose(senses, words[:end], _FEATURES)
                if not term or (phrase.startswith(f"{words[0].text}-") and "-" not in term.text):
                    continue
                if "," in name or words[0].folded == words_of(term.text)[0].folded:
                    return term
        return None

    def _area(self, text: str) -> Sense | None:
        """The place that a qualifier names: "Italie", "Calif.", "France et Suisse"."""
        key, words = key_of(text), words_of(text)
        listed = self._lexicon.find(words, "Place")
        found = self._glossary.place(key) or listed
        if found and listed:
            found = found._replace(kinds=found.kinds | listed.kinds)
        if not found and text.count(" et ") == 1:
            both = [self.area(name) for name in text.split(" et ")]
            zones = {zone for area in both if area for zone in area.zones}
            return Sense(text, _PLACE, zones=tuple(sorted(zones))) if zones else None
        if not found and not self._lexicon.find(words, "Qualifier", "Noun"):
            found = self._glossary.area(key)
        return found.spelt(text) if found else None

    def _looks_like_place(
        self, part: Part, words: Sequence[Word], listed: Sense | None, areas: Sequence[Sense]
    ) -> bool:
        """True of "Tours (Indre-et-Loire)", and not of "Baccalauréat (France)"."""
        named = {area.text for area in areas}
        others = [qualifier for qualifier in part.qualifiers if qualifier not in named]
        senses = [self._lexicon.opening(words_of(other), "Qualifier", "Noun") for other in others]
        kinds = {kind for sense in senses if sense for kind in sense.kinds}
        if "PlaceType" in kinds or not kinds.isdisjoint(_FEATURES):
            is_typed = any(self._lexicon.find(words_of(other), "PlaceType") for other in others)
            return bool(areas or listed or is_typed)
        if not areas or kinds or any(map(parse_years, others)):
            return False
        if listed or self.feature(part.name):
            return True
        is_one_name = " " not in part.name
        if is_one_name and (len(words) > 1 or "Country" not in areas[0].kinds):
            return True
        return not self._reads_as_topic(part.name)

    def _reads_as_topic(self, name: str) -> bool:
        """It opens with a common noun, upright or inverted, or is a long phrase with one in it."""
        phrases = [name, name.rpartition(", ")[2]]
        if name.count(" ") > 2:
            phrases += name.split()
        has_noun = any(self._lexicon.opening(words_of(phrase), "Noun") for phrase in phrases)
        return has_noun or key_of(name).endswith("isme")

    def _within(self, part: Part, words: Sequence[Word]) -> Sense:
        """A place whose zone is that of the first known place in its name, if there is one."""
        for start in range(len(words)):
            inner = self._lexicon.opening(words[start:], "Place")
            if inner and "Ambiguous" not in inner.kinds:
                return Sense(part.text, _PLACE, zones=inner.zones)
        return Sense(part.text, _PLACE)
