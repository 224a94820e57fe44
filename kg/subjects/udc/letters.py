"""The letters that stand for an author or a title in a BHAP number."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence

from kg.core.errors import InputError
from kg.core.text import fold
from kg.subjects.udc.tables import tables

_WORD = re.compile(r"[^\W\d_]+")
_MOST_INITIALS = 5


def words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def author_letters(name: str, taken: Collection[str] = ()) -> str:
    """The first three letters of the name as it files; more if they are `taken`.

    >>> author_letters("Searle, John"), author_letters("Searle, John", taken={"sea"})
    ('Sea', 'Sear')
    """
    return _first_free(_growing(_latin(name, "author")), taken, name, "author")


def title_letters(nouns: Sequence[str], title: str, taken: Collection[str] = ()) -> str:
    """Three letters of the first noun. On a clash: the nouns' initials, else more letters.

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
    """A guess: the words that are on no list of other words, in the title's likeliest language.

    >>> nouns_of("The Word Turned Upside Down"), nouns_of("Also sprach Zarathustra")
    (['Word'], ['Zarathustra'])
    """
    main_title = re.split(" ?[:;] ", unicodedata.normalize("NFC", title))[0]
    typed = _WORD.findall(main_title)
    if not typed:
        raise InputError("title", f"{title!r} has no letters: write its number in words")
    lists = tables().not_nouns
    hits = {lang: sum(fold(word) in lists[lang] for word in typed) for lang in lists}
    languages = {lang for lang in lists if hits[lang] == max(hits.values())}
    nouns = [word for word in typed if not any(fold(word) in lists[lang] for lang in languages)]
    if languages == {"de"}:
        nouns = [word for word in nouns if word[0].isupper()]
    elif languages == {"en"}:  # without past participles
        nouns = [word for word in nouns if not re.fullmatch(".{3,}[^e]ed", word.lower())]
    return nouns or typed[:1]


def _latin(text: str, source: str) -> str:
    letters = "".join(words(text))
    if not (letters and letters.isascii()):
        cause = f"{text!r} must be in Latin letters (for ancient Greek, use the usual Latin form)"
        raise InputError(source, cause)
    return letters


def _growing(letters: str) -> Iterator[str]:
    for length in range(min(3, len(letters)), len(letters) + 1):
        yield letters[:length].capitalize()


def _first_free(candidates: Iterable[str], taken: Collection[str], text: str, source: str) -> str:
    """`taken` is in lower case, for case makes no difference on the shelf."""
    for letters in candidates:
        if letters.lower() not in taken:
            return letters
    raise InputError(source, f"every abbreviation of {text!r} is taken: give a fuller form")
