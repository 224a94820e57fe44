"""What is known of the words of a heading, and where they stand in it."""

from enum import StrEnum
from typing import NamedTuple, Protocol

from kg.subjects.headings.dates import Years


class Sense(NamedTuple):
    """One sense of a word or phrase.

    `kinds` are local names of the word lists' classes ("Noun", "Person", "Ethnic"), and `zones`
    those of the zones. A term of the loaded vocabulary names its `concept`, and keeps in `listed`
    the codes that the word lists would have given it.
    """

    text: str
    kinds: frozenset[str] = frozenset()
    codes: tuple[str, ...] = ()
    zones: tuple[str, ...] = ()
    years: Years | None = None
    concept: str = ""
    listed: tuple[str, ...] = ()

    def spelt(self, text: str) -> "Sense":
        return self if text == self.text else Sense(text, *self[1:])


class Slot(StrEnum):
    """Where a term stands. The values are the rules' `has:` properties."""

    HEAD = "head"
    COORDINATE = "coordinate"
    COMPLEMENT = "complement"
    # The complement of a noun that is unknown, or too vague to name a domain.
    SPECIFIER = "specifier"
    ADJECTIVE = "adjective"
    ORIGIN = "origin"
    QUALIFIER = "qualifier"
    SUBDIVISION = "subdivision"
    AUTHOR = "author"
    TITLE_WORD = "titleWord"
    AFFIX = "affix"
    PLACE = "place"
    NAMED_PLACE = "namedPlace"
    FEATURE = "feature"
    PERIOD = "period"
    DATE = "date"
    UNREAD = "unread"


Use = tuple[Slot, Sense]


class Glossary(Protocol):
    """The loaded vocabulary, as far as reading a heading needs it. Keys come from `key_of`."""

    def heading(self, key: str) -> Sense | None:
        """The coded heading with this label."""

    def people(self, key: str) -> Sense | None:
        """The ethnonym with this name, in the singular."""

    def place(self, key: str) -> Sense | None:
        """The place with this label, qualifiers included."""

    def area(self, key: str) -> Sense | None:
        """The place with this name, whatever its qualifiers."""


class NoGlossary:
    """Nothing is loaded."""

    def heading(self, key: str) -> Sense | None:
        return None

    people = place = area = heading
