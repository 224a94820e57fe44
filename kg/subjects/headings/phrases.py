"""Read the words of one part of a heading: its noun, complements and adjectives."""

from collections.abc import Sequence

from kg.subjects.headings.lexicon import Lexicon, choose
from kg.subjects.headings.senses import Glossary, Sense, Slot, Use
from kg.subjects.headings.spelling import Word, singular, stems_of, text_of

LONGEST_LOADED_PHRASE = 6
SHORTEST_ROOT = 3
# Shorter nouns turn up at the end of unrelated words.
SHORTEST_INNER = 7
LONGEST_PREFIX = 10

_NOUN = frozenset({"Noun"})
# The senses to try, in order, for the word that opens a part.
_OPENING = {
    Slot.HEAD: ("Noun", "Subdivision", "Adjective", "Link", "Period"),
    Slot.SUBDIVISION: ("Subdivision", "Noun", "Link", "Adjective", "Period"),
    Slot.QUALIFIER: ("Qualifier", "Noun", "Link", "Period"),
}
_AFTER_LINK = ("Link", "Noun", "Place", "Period", "Adjective")
_AFTER_NOUN = ("Link", "Adjective", "Noun", "Place")


class PhraseReader:
    def __init__(self, lexicon: Lexicon, glossary: Glossary) -> None:
        self._lexicon = lexicon
        self._glossary = glossary

    def read(self, words: Sequence[Word], lead: Slot, *, whole: bool = True) -> list[Use]:
        """The leading noun takes the slot `lead`.

        Unless `whole`, the words are not looked up all together among the loaded headings.
        """
        uses: list[Use] = []
        leader: Sense | None = None
        # The slot of the noun that is due; None right after a noun.
        due: Slot | None = lead
        start = 0
        while start < len(words):
            sorts = _OPENING[lead] if due is lead else _AFTER_LINK if due else _AFTER_NOUN
            end, term = self._longest(words, start, sorts, whole=whole or start > 0)
            if "Link" in term.kinds:
                due = due if due is lead else _after_link(term, due)
            elif not term.kinds:
                uses += self._unknown(words[start], is_noun=due is not None)
                due = None
            elif "Adjective" in term.kinds and not _is_substantive(term, due, uses):
                uses.append((Slot.ORIGIN if due is Slot.ORIGIN else Slot.ADJECTIVE, term))
                due = None if due is Slot.COORDINATE else due
            else:
                leader = term if due is lead else leader
                uses.append((_noun_slot(term, due, leader), term))
                due = None
            start = end
        return uses

    def _longest(
        self, words: Sequence[Word], start: int, sorts: Sequence[str], *, whole: bool
    ) -> tuple[int, Sense]:
        """A term with no kinds is a word that nothing knows."""
        end, term = self._listed(words, start, sorts)
        if sorts is _AFTER_NOUN:
            if not term or term.kinds.isdisjoint(("Link", "Adjective")):
                end, term = self._loaded_people(words, start, end, term)
        elif not term or term.kinds.isdisjoint(("Link", "Qualifier", "Subdivision")):
            end, term = self._loaded_noun(words, start, end, term, whole=whole)
        term = term or self._derived(words[start], sorts)
        if not term and sorts is _AFTER_NOUN:
            term = self._ending(words[start], is_noun=False)
        return end, (term or Sense("")).spelt(text_of(words[start:end]))

    def _listed(
        self, words: Sequence[Word], start: int, sorts: Sequence[str]
    ) -> tuple[int, Sense | None]:
        for end, senses in self._lexicon.matches(words, start):
            term = choose(senses, words[start:end], sorts)
            if term and "Ambiguous" not in term.kinds:
                return end, term
        return start + 1, None

    def _loaded_noun(
        self, words: Sequence[Word], start: int, end: int, listed: Sense | None, *, whole: bool
    ) -> tuple[int, Sense | None]:
        """A loaded heading at least as long as the listed term takes its place."""
        last = min(len(words) - (not whole), start + LONGEST_LOADED_PHRASE)
        for stop in range(last, end - 1, -1):
            key = " ".join([word.folded for word in words[start:stop]])
            if start and (place := self._glossary.place(key)):
                return stop, place
            loaded = self._glossary.heading(key)
            if not loaded and not listed and stop == start + 1:
                loaded = self._glossary.heading(key + "s") or self._glossary.heading(singular(key))
            if loaded:
                return stop, overriding(loaded, listed, same_words=stop == end)
        return end, listed

    def _loaded_people(
        self, words: Sequence[Word], start: int, end: int, listed: Sense | None
    ) -> tuple[int, Sense | None]:
        for stop in range(min(len(words), start + 3), end - 1, -1):
            key = stems_of(words[start:stop])
            # The adjective may agree where the ethnonym does not: "Poterie peule".
            for spelling in dict.fromkeys((key, key.removesuffix("e"), key.removesuffix("ne"))):
                if people := self._glossary.people(spelling):
                    return stop, people
        return end, listed

    def _derived(self, word: Word, sorts: Sequence[str]) -> Sense | None:
        """Reads "volcanologues" from "volcanologie", and "sismologique" from "sismologie"."""
        if not word.stem.endswith(self._lexicon.derived_endings):
            return None
        for (ending, base_ending), derivation in self._lexicon.derivations.items():
            if not word.stem.endswith(ending) or len(word.stem) < len(ending) + SHORTEST_ROOT:
                continue
            if ("Adjective" in derivation.kinds) != (sorts is _AFTER_NOUN):
                continue
            base = word.stem.removesuffix(ending) + base_ending
            noun = self._glossary.heading(base) or self._lexicon.find(
                [Word(base, base, singular(base))], "Noun"
            )
            if noun and noun.codes and "Vague" not in noun.kinds:
                return Sense(word.text, derivation.kinds, noun.codes, concept=noun.concept)
        return None

    def _unknown(self, word: Word, *, is_noun: bool) -> list[Use]:
        folded = word.folded
        if len(folded) < SHORTEST_ROOT or not folded.isalpha():
            return [(Slot.UNREAD, Sense(word.text))] if is_noun else []
        uses = [(Slot.UNREAD, Sense(word.text))]
        if beginning := self._lexicon.beginning(folded[:-SHORTEST_ROOT]):
            uses.append((Slot.AFFIX, beginning))
        if is_noun:
            ending = self._inner_noun(word) or self._ending(word, is_noun=True)
            uses += [(Slot.AFFIX, ending)] if ending else []
        return uses

    def _ending(self, word: Word, *, is_noun: bool) -> Sense | None:
        return self._lexicon.ending(word.folded[SHORTEST_ROOT:], is_noun=is_noun)

    def _inner_noun(self, word: Word) -> Sense | None:
        """The listed noun that a compound ends with: "néoréalisme", "aéroélasticité"."""
        for start in range(SHORTEST_ROOT, min(LONGEST_PREFIX, len(word.stem) - SHORTEST_INNER) + 1):
            inner = word.stem[start:]
            noun = self._lexicon.find([Word(inner, inner, inner)], "Noun")
            if noun and noun.codes and "Vague" not in noun.kinds:
                return noun
        return None


def overriding(loaded: Sense, listed: Sense | None, *, same_words: bool) -> Sense:
    """The loaded heading gives the codes; the word lists still say what kind of word it is."""
    if not listed or "Noun" not in listed.kinds:
        return loaded
    kinds = listed.kinds - {"Person"}
    if same_words:
        return loaded._replace(kinds=kinds, listed=listed.codes)
    return loaded._replace(kinds=kinds - {"Vague", "General", "Discipline"} | _NOUN)


def _is_substantive(adjective: Sense, due: Slot | None, before: Sequence[Use]) -> bool:
    """Where a noun is due, "Européens", "Noirs" and "Catholiques" are nouns."""
    if due is Slot.COORDINATE and before and before[-1][0] is Slot.ADJECTIVE:
        return False
    return due not in (None, Slot.ORIGIN) and not adjective.kinds.isdisjoint(
        ("National", "Ethnic", "Religious")
    )


def _after_link(link: Sense, due: Slot | None) -> Slot:
    if "Origin" in link.kinds:
        return Slot.ORIGIN
    if "Coordinating" in link.kinds:
        return Slot.COORDINATE
    return due or Slot.COMPLEMENT


def _noun_slot(term: Sense, due: Slot | None, leader: Sense | None) -> Slot:
    if "Place" in term.kinds:
        return Slot.NAMED_PLACE
    if "Period" in term.kinds:
        return Slot.PERIOD
    if due is None or due in (Slot.ORIGIN, Slot.COMPLEMENT):
        is_vague = leader is None or "Vague" in leader.kinds
        return Slot.SPECIFIER if is_vague else Slot.COMPLEMENT
    return due
