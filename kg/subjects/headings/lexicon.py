"""The word lists, ready for look-up."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from kg.subjects.headings.senses import Sense
from kg.subjects.headings.spelling import Word, feminines, singular, stems_of, words_of
from kg.subjects.headings.wordlists import WORD, WORDS, read_word_list

_AFFIX_LENGTHS = range(12, 1, -1)


class Lexicon:
    """Senses by spelling. Of two lists that give a word, the later one wins."""

    def __init__(self, paths: Iterable[Path] = ()) -> None:
        self.background: list[ox.Quad] = []
        self._beginnings: dict[str, Sense] = {}
        self._endings: dict[str, Sense] = {}
        self._adjective_endings: dict[str, Sense] = {}
        self.derivations: dict[tuple[str, str], Sense] = {}
        self._senses: dict[str, list[Sense]] = {}
        self._openings: set[str] = set()
        for terms, background in map(read_word_list, paths):
            self.background += background
            for term in terms:
                self._add(term)
        self._affix_edges = {beginning[:2] for beginning in self._beginnings}
        self._affix_edges |= {ending[-2:] for ending in self._endings | self._adjective_endings}
        self.derived_endings = tuple(ending for ending, _ in self.derivations)
        self.zone_of_code = {
            quad.object.value: quad.subject.value.removeprefix(WORD.iri)
            for quad in self.background
            if quad.predicate == WORD.geographyCode
            and isinstance(quad.subject, ox.NamedNode)
            and isinstance(quad.object, ox.Literal)
        }

    def matches(self, words: Sequence[Word], start: int) -> list[tuple[int, list[Sense]]]:
        """The entries that begin at `words[start]`, longest first, each with where it ends."""
        found = []
        key, end = words[start].stem, start + 1
        while True:
            if senses := self._senses.get(key):
                found.append((end, senses))
            if end == len(words) or key not in self._openings:
                return found[::-1]
            key, end = f"{key} {words[end].stem}", end + 1

    def find(self, words: Sequence[Word], *sorts: str) -> Sense | None:
        """The sense of exactly these words, of the first of `sorts` that has one."""
        senses = self._senses.get(stems_of(words))
        return choose(senses, words, sorts) if senses else None

    def opening(self, words: Sequence[Word], *sorts: str) -> Sense | None:
        """The longest term of these sorts that the words begin with."""
        for end, senses in self.matches(words, 0) if words else ():
            if term := choose(senses, words[:end], sorts):
                return term
        return None

    def beginning(self, folded: str) -> Sense | None:
        """The longest listed beginning of a word."""
        listed = self._beginnings
        if folded[:2] not in self._affix_edges:
            return None
        return next((listed[folded[:n]] for n in _AFFIX_LENGTHS if folded[:n] in listed), None)

    def ending(self, folded: str, *, is_noun: bool) -> Sense | None:
        listed = self._endings if is_noun else self._adjective_endings
        if folded[-2:] not in self._affix_edges:
            return None
        return next((listed[folded[-n:]] for n in _AFFIX_LENGTHS if folded[-n:] in listed), None)

    def _add(self, term: Sense) -> None:
        words = words_of(term.text)
        if not words:
            return
        if "Beginning" in term.kinds:
            self._beginnings[words[0].folded] = term.spelt(f"{term.text}-")
        elif "Ending" in term.kinds and "Adjective" in term.kinds:
            self._adjective_endings[words[0].folded] = term
        elif "Ending" in term.kinds:
            self._endings[words[0].folded] = term.spelt(f"-{term.text}")
        elif "Derivation" in term.kinds:
            self.derivations[words[0].folded, words[-1].folded] = term
        else:
            if "Adjective" in term.kinds or "Person" in term.kinds:
                self._add_feminines(words, term)
            self._file([word.stem for word in words], term)

    def _add_feminines(self, words: Sequence[Word], term: Sense) -> None:
        """In a phrase either the first word agrees ("indienne d'Amérique"), the last, or all."""
        feminine = term._replace(kinds=term.kinds | {"Feminine"})
        stems = [word.stem for word in words]
        forms = [_feminine_stems(word) for word in words]
        spellings = [[form, *stems[1:]] for form in forms[0]]
        if len(words) > 1:
            spellings += [[*stems[:-1], form] for form in forms[-1]]
            spellings.append([form[0] for form in forms])
        for spelling in spellings:
            if spelling != stems:
                self._file(spelling, feminine, first=False)

    def _file(self, stems: Sequence[str], term: Sense, *, first: bool = True) -> None:
        senses = self._senses.setdefault(" ".join(stems), [])
        senses.insert(0 if first else len(senses), term)
        for length in range(1, len(stems)):
            self._openings.add(" ".join(stems[:length]))


def choose(senses: Sequence[Sense], words: Sequence[Word], sorts: Sequence[str]) -> Sense | None:
    """Among senses of one sort the closest spelling wins: "pêche" is not "péché"."""
    for sort in sorts:
        fitting = [sense for sense in senses if sort in sense.kinds]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            return max(fitting, key=lambda sense: _likeness(words_of(sense.text), words))
    return None


def _likeness(listed: Sequence[Word], typed: Sequence[Word]) -> int:
    return sum(
        (one.text.lower().rstrip("sx") == other.text.lower().rstrip("sx"))
        + (one.folded == other.folded)
        for one, other in zip(listed, typed, strict=False)
    )


def _feminine_stems(word: Word) -> list[str]:
    if word.text.endswith(("e", "es")):
        return [word.stem]
    masculine = word.folded if word.folded.endswith(("ais", "ois", "eux")) else word.stem
    return [singular(form) for form in feminines(masculine)]


@cache
def bundled_lexicon() -> Lexicon:
    return Lexicon(sorted(WORDS.glob("*.ttl")))


def load_lexicon(folder: Path | None) -> Lexicon:
    """The bundled lists, then those of the user's folder."""
    own = sorted(folder.rglob("*.ttl")) if folder else []
    return Lexicon([*sorted(WORDS.glob("*.ttl")), *own]) if own else bundled_lexicon()
