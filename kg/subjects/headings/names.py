"""What the bundled word lists make of one name, with nothing loaded."""

from functools import cache

from kg.subjects.headings.lexicon import Lexicon, bundled_lexicon
from kg.subjects.headings.parse import parse_part
from kg.subjects.headings.places import PlaceReader
from kg.subjects.headings.senses import NoGlossary
from kg.subjects.headings.spelling import words_of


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
