"""Names within a notation, which UDC calls A/Z: where one ends and the notation goes on."""

import re
import unicodedata

from kg.core.translation import _
from kg.subjects.udc.notation import NEVER_CLOSED, SyntaxFault

_LETTER = r"[^\W\d_]"
_NEVER = r"\x00-\x1f\x7f-\x9f\ud800-\udfff"
_NEXT_PART = r"""
    \ *(?<!\+)\+\ *[(\[="] | \ *\+\ *[0-9]    # an addition, but not C++
    | (?<![0-9]{2})\.\ ?0[0-9]                # Pessoa, Fernando.09
    | \ *-0[0-9]
    | (?<=[a-z.\ ])-[1-9][0-9]?(?![0-9])      # Shakespeare-2, but not COVID-19
    | '[0-9]
"""
_LIFE_DATES = r"\(\ *[0-9]{4}\??\ *-\ *(?:[0-9]{4}\??|\.*)\ *\)"
_NAME = re.compile(
    rf"""{_LETTER}(?: {_LIFE_DATES} | (?!{_NEXT_PART}) [^{_NEVER}():"=\[\]*;|\\{{}}$] )*
    | \(\ *{_LETTER}[^{_NEVER}()]*\)
    | "\ *{_LETTER}[^{_NEVER}"]*"
    """,
    re.VERBOSE,
)
_STARTS_NAME = re.compile(rf"""[-.("]? *{_LETTER}""")
_DATED = re.compile(r'\(?[^()":]* (?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4})')
_MISTYPED_DIGIT = re.compile(r"(?<=[0-9.])(?:[a-z]|O)(?=\.?[0-9])")
_EXPECTED_AFTER = {
    '"': _("a date or a proper name is expected here"),
    "(": _("an auxiliary number or a proper name is expected here"),
    **dict.fromkeys("-.", _("a digit or a proper name is expected here")),
}


def starts_name(text: str, at: int) -> bool:
    return _STARTS_NAME.match(text, at) is not None


def read_name(text: str, at: int, *, follows_name: bool) -> tuple[str, int]:
    """The standard spelling of the name that starts at `at`, and the offset after it."""
    if _MISTYPED_DIGIT.match(text, at):
        cause = _("the letter ‘{letter}’ stands among the digits of a number", letter=text[at])
        raise SyntaxFault(at, cause)
    if _DATED.match(text, at):
        raise SyntaxFault(at, _("this is a remark, not part of the notation: move it to a note"))
    start = len(text) - len(text[at:].lstrip("-. "))
    match = _NAME.match(text, start)
    if not match:
        raise SyntaxFault(at, NEVER_CLOSED[text[at]])
    # Where digits belong, a word must be a proper name or must qualify one: Teresa (santa).
    if text[at] in _EXPECTED_AFTER and bare(match[0])[:1].islower() and not follows_name:
        raise SyntaxFault(at + 1, _EXPECTED_AFTER[text[at]])
    return unicodedata.normalize("NFC", " ".join(match[0].split())), match.end()


def bare(name: str) -> str:
    """A name without the signs that enclose it."""
    return (name[1:-1] if name[0] in '("' else name).strip(" ,")
