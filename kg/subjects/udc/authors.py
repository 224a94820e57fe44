"""BHAP numbers for authors and their works."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache

from kg.core.namespaces import mint
from kg.core.text import fold
from kg.core.translation import Caption, _
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.parser import YEARS_AFTER_BIRTH
from kg.subjects.udc.periods import four_digits
from kg.subjects.udc.schedule import Author, UdcClass, UdcSchedule, tables
from kg.subjects.udc.wording import bad_request

_WORD = re.compile(r"[^\W\d_]+")
_ASIDE = re.compile(r"(.*?) *\((.*)\)")
_MOST_INITIALS = 5
_NOT_LATIN = _("{text!r} must be in Latin letters (for ancient Greek, use the usual Latin form)")
_ALL_TAKEN = _("every abbreviation of {text!r} is taken: give a fuller form")
_AMBIGUOUS = _("{name!r} may be {numbers}: give the full name or the birth")
_UNLISTED = _("{name!r} is in no list: give the year of birth")


def words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def author_letters(name: str, taken: Collection[str] = ()) -> str:
    """The first three letters of the name as it files; more if they are `taken`.

    >>> author_letters("Searle, John"), author_letters("Searle, John", taken={"sea"})
    ('Sea', 'Sear')
    """
    return _first_free(_growing(_latin(name, "author")), taken, name, "author")


def title_letters(nouns: Sequence[str], title: str, taken: Collection[str] = ()) -> str:
    """Three letters of the first noun; if they are `taken`, the nouns' initials, or more letters.

    >>> title_letters(["Kritik", "Vernunft"], "Kritik der reinen Vernunft", taken={"kri"})
    'KV'
    """
    folded = [_latin(noun, "title") for noun in nouns]
    growing = _growing(folded[0])
    initials = "".join(noun[0] for noun in folded[:_MOST_INITIALS]).upper()
    rest = _growing("".join([folded[0], *(word for word in words(title) if word != folded[0])]))
    candidates = [next(growing), *([initials] if len(folded) > 1 else []), *growing, *rest]
    return _first_free(filter(str.isascii, candidates), taken, title, "title")


def nouns_of(title: str) -> list[str]:
    """Guess the nouns: they are the words that are not known to be something else in its language.

    >>> nouns_of("The Word Turned Upside Down"), nouns_of("Also sprach Zarathustra")
    (['Word'], ['Zarathustra'])
    """
    main_title = re.split(" ?[:;] ", unicodedata.normalize("NFC", title))[0]
    typed = _WORD.findall(main_title)
    if not typed:
        cause = _("{title!r} has no letters: write its number in words", title=title)
        raise bad_request("title", cause)
    lists = tables().not_nouns
    hits = {lang: sum(fold(word) in lists[lang] for word in typed) for lang in lists}
    languages = {lang for lang in lists if hits[lang] == max(hits.values())}
    nouns = [word for word in typed if not any(fold(word) in lists[lang] for lang in languages)]
    if languages == {"de"}:
        nouns = [word for word in nouns if word[0].isupper()]
    elif languages == {"en"}:  # without past participles
        nouns = [word for word in nouns if not re.fullmatch(".{3,}[^e]ed", word.lower())]
    return nouns or typed[:1]


def _latin(text: str, field: str) -> str:
    letters = "".join(words(text))
    if not (letters and letters.isascii()):
        raise bad_request(field, _NOT_LATIN.fill(text=text))
    return letters


def _growing(letters: str) -> Iterator[str]:
    for length in range(min(3, len(letters)), len(letters) + 1):
        yield letters[:length].capitalize()


def _first_free(candidates: Iterable[str], taken: Collection[str], text: str, field: str) -> str:
    """`taken` is in lower case, for case makes no difference on the shelf."""
    for letters in candidates:
        if letters.lower() not in taken:
            return letters
    raise bad_request(field, _ALL_TAKEN.fill(text=text))


class Register:
    """The authors and works of a schedule. New ones join it, so that later ones avoid them."""

    def __init__(self, schedule: UdcSchedule) -> None:
        self.schedule = UdcSchedule(schedule)
        self.added: list[UdcClass] = []
        self.notes: list[str] = []

    def find(self, name: str, born: int | None) -> Author | None:
        """The listed author of that name: in full, in any order, or by the surname alone."""
        wanted = _name_key(name)
        found = [
            author
            for author in self.schedule.authors.values()
            if born is None or author.year == born + YEARS_AFTER_BIRTH
            if wanted in _name_forms(author.udc_class.caption)
        ]
        if len(found) > 1:
            numbers = ", ".join(author.udc_class.notation for author in found[:5])
            raise bad_request("author", _AMBIGUOUS.fill(name=name, numbers=numbers))
        return found[0] if found else None

    def author(self, name: str, born: int | None) -> Author:
        if listed := self.find(name, born):
            return listed
        if born is None:
            raise bad_request("author", _UNLISTED.fill(name=name))
        year = born + YEARS_AFTER_BIRTH
        rivals = [each for each in self.schedule.authors.values() if each.year == year]
        letters = author_letters(name, {each.letters.lower() for each in rivals})
        if letters != (usual := author_letters(name)):
            self.notes.append(_("{usual} is taken by another author of that year.", usual=usual))
        if "," not in name and len(name.split()) > 1:
            self.notes.append(_("The letters are the first word's: put the surname first."))
        notation = f'1"{four_digits(year)}"{letters}'
        self.add(notation, name)
        return self.schedule.authors[notation]

    def work(self, author: Author, title: str, nouns: Sequence[str]) -> str:
        """The letters that stand for this title. A new work is registered under its author."""
        works = self.schedule.works.get(author.udc_class.notation, {})
        for letters, caption in works.items():
            if _title_key(title) in _title_forms(caption):
                return letters
        if not nouns:
            nouns = nouns_of(title)
            guess = _("The nouns of the title are taken to be: {nouns}.", nouns=", ".join(nouns))
            self.notes.append(guess)
        letters = title_letters(nouns, title, {each.lower() for each in works})
        if letters != (usual := title_letters(nouns, title)):
            self.notes.append(_("{usual} is taken by another of the works.", usual=usual))
        self.add(f"{author.udc_class.notation}7{letters}", title)
        return letters

    def add(self, notation: str, caption: str, scheme: Scheme = Scheme.BHAP) -> None:
        iri = mint(scheme, "notation", notation)
        new = UdcClass(scheme, notation, Caption(caption, caption), iri)
        self.schedule.add(new)
        self.added.append(new)


def _name_key(name: str) -> tuple[str, ...]:
    return tuple(sorted(words(name)))


@lru_cache(maxsize=50_000)
def _name_forms(caption: Caption) -> frozenset[tuple[str, ...]]:
    return frozenset(_name_key(form) for name in caption for form in (name, name.partition(",")[0]))


def _title_key(title: str) -> list[str]:
    return re.findall(r"\w+", fold(title))


def _title_forms(caption: Caption) -> Iterator[list[str]]:
    """A caption such as "Respublica (République)" answers to either title."""
    for title in set(caption):
        aside = _ASIDE.fullmatch(fold(title))
        yield from map(_title_key, (title, *(aside.groups() if aside else ())))
