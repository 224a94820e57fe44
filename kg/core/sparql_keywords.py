"""Finding a keyword in a query without evaluating it."""

import re
import string

import pyoxigraph as ox

from kg.core.namespaces import BASE, PREFIXES

_PROLOGUE = re.compile(
    r"(?:\s|#[^\r\n]*|PREFIX\s*[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*+", re.IGNORECASE
)
_ASCII_ESCAPE = re.compile(r"\\(?:u|U0000)(00[0-7][0-9A-Fa-f])")
_PLACE = re.compile(r"error at (\d+):(\d+)")
# No query can end like this. The spaces keep the sign beyond what the parser looks ahead to.
_DEAD_END = "\n" + " " * 80 + "§"


def split_prologue(query: str) -> tuple[str, str]:
    """The declarations and comments that open a query, and the rest."""
    match = _PROLOGUE.match(query)
    end = match.end() if match else 0
    return query[:end], query[end:]


def uses_keyword(query: str, keyword: str) -> bool:
    """Whether the word occurs as a keyword, and not only in names, IRIs, strings or comments.

    Only the parser can tell, since it needs no space around a keyword. So the word is misspelt
    throughout: that changes nothing in a name or a string, but stops the parser at a keyword.
    """
    # Some engines decode escapes before they parse.
    unescaped = _ASCII_ESCAPE.sub(lambda match: chr(int(match[1], 16)), query)
    for text in {query, unescaped}:
        if keyword.lower() in text.lower():
            misspelt = _misspelt(text, keyword.lower())
            if misspelt is None or _parsed_up_to(misspelt) != _parsed_up_to(text):
                return True
    return False


def error_place(error: SyntaxError) -> tuple[int, int] | None:
    """The line and the column at which pyoxigraph's parser stopped, if it says so."""
    match = _PLACE.match(str(error))
    return (int(match[1]), int(match[2])) if match else None


def _misspelt(text: str, word: str) -> str | None:
    before, middle, after = word[:2], word[2], word[3:]
    # A spelling that the query already holds could turn one of its prefixes into another.
    lowered = text.lower()
    free = (each for each in string.ascii_lowercase if before + each + after not in lowered)
    letter = next(free, None)
    if letter is None:
        return None
    return re.sub(
        f"(?<={before}){middle}(?={after})",
        lambda match: letter if match[0].islower() else letter.upper(),
        text,
        flags=re.IGNORECASE | re.ASCII,
    )


def _parsed_up_to(text: str) -> tuple[int, int]:
    """Where the parser stops. The dead end makes sure that it does, so nothing is evaluated."""
    try:
        ox.Store().query(text + _DEAD_END, base_iri=BASE, prefixes=PREFIXES)
    except SyntaxError as error:
        if place := error_place(error):
            return place
    raise RuntimeError("the parser does not say where it stopped")
