"""Reads and writes MARC 21 fields on one line (`650 #6 $aAmour`), and finds their headings."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from pyoxigraph import NamedNode

from kg.core.errors import InputError
from kg.core.namespaces import mint
from kg.core.translation import _
from kg.formats.marc.record import Field, Subfield

MAX_CHARACTERS = 1_000
SUBDIVISIONS = frozenset("vxyz")

_DOLLAR = "{dollar}"
_MARK = r"(?:\$\$?|[|‡ǂ\x1f])"
_DELIMITER = re.compile(_MARK + "([a-z0-9AVXYZ])")
_INDICATOR = r"[0-9#_\\.*^□␣-]"
# Cataloguing manuals print neither a blank first indicator nor the first $a.
_START = re.compile(
    rf"=?(?P<tag>[0-9]{{3}})(?:\s*(?P<first>{_INDICATOR})\s?(?P<second>{_INDICATOR})"
    rf"|\s*(?P<only>{_INDICATOR}))?(?:\s+(?![\s#_\\])|$|(?={_MARK}))"
)
_INVISIBLE = re.compile("[\x88\x89\x98\x9c\xad\u200b-\u200f\u2060\ufeff]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1e\x7f\ud800-\udfff]")
_ABBREVIATION = re.compile(r"(?:\b(?:etc|[A-ZÉ]|[Ii]nc|[Ll]td|Jr|Sr|Bros|Co)|\.\.)\.$")


def parse_field(text: str) -> Field:
    """Read a field as people type it. With no indicator at all, it is taken for an RVM field.

    >>> write_field(parse_field("650 6 Femmes |x Conditions sociales ‡xArt"))
    '650 #6 $aFemmes$xConditions sociales$xArt'
    """
    line = _clean(text)
    start = _START.match(line)
    if not start:
        raise _refusal(line, _("a field starts with its tag and indicators, as in 650 #6 $aAmour"))
    marks = (start["first"] or "#") + (start["second"] or start["only"] or "6")
    indicators = "".join(mark if mark.isdigit() else " " for mark in marks)
    return Field(start["tag"], indicators, parse_subfields(line[start.end() :]))


def has_tag(text: str) -> bool:
    """Whether the text starts with a tag, as a field does and "600 av. J.-C." does not."""
    start = _START.match(line := text.strip())
    if not start:
        return False
    return bool(start["second"] or start["only"] or _DELIMITER.match(line, start.end()))


def parse_subfields(text: str) -> tuple[Subfield, ...]:
    line = _clean(text)
    head, *rest = _DELIMITER.split(line)
    pairs = [("a", head), *zip(rest[::2], rest[1::2], strict=True)]
    subfields = tidy(Subfield(code.lower(), value.replace(_DOLLAR, "$")) for code, value in pairs)
    if not subfields:
        raise _refusal(line or text, _("there is no heading here"))
    return subfields


def tidy(subfields: Iterable[Subfield]) -> tuple[Subfield, ...]:
    """The subfields without invisible marks or runs of spaces. Empty ones are dropped."""
    spaced = ((code, " ".join(_INVISIBLE.sub("", value).split())) for code, value in subfields)
    return tuple(Subfield(code, value) for code, value in spaced if value)


def write_field(field: Field) -> str:
    indicators = field.indicators.ljust(2)[:2].replace(" ", "#")
    body = "".join(f"${code}{value.replace('$', _DOLLAR)}" for code, value in field.subfields)
    return f"{field.tag} {indicators} {body}"


def read_field(line: str) -> Field:
    """Read what `write_field` wrote. Unlike `parse_field`, it takes only `$` as a delimiter."""
    pieces = line[7:].split("$")[1:]
    subfields = tuple(Subfield(each[:1], each[1:].replace(_DOLLAR, "$")) for each in pieces)
    return Field(line[:3], line[4:6].replace("#", " "), subfields)


def _clean(text: str) -> str:
    if len(text) > MAX_CHARACTERS:
        raise _refusal(text, _("longer than {most:,} characters", most=MAX_CHARACTERS))
    if found := _UNPRINTABLE.search(text):
        cause = _("holds {character!r}, which is not text; check the encoding", character=found[0])
        raise _refusal(text, cause)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def _refusal(text: str, cause: str) -> InputError:
    return InputError(repr(text if len(text) <= 60 else f"{text[:60]}…"), cause)


def is_rvm(field: Field) -> bool:
    return field.tag.startswith("6") and field.indicators[1:2] == "6"


def is_control(subfield: Subfield, tag: str) -> bool:
    """Whether a subfield is outside the heading: a digit code, or a role (`$e`; `$j` in 611)."""
    return not subfield.code.isalpha() or subfield.code == ("j" if tag == "611" else "e")


def heading_of(field: Field) -> tuple[Subfield, ...]:
    """The subfields that make up the field's heading, without its final full stop."""
    subfields = [each for each in field.subfields if not is_control(each, field.tag)]
    if not subfields:
        return ()
    *others, (code, last) = subfields
    last = without_stop(last)
    return (*others, Subfield(code, last)) if last else tuple(others)


def without_stop(text: str) -> str:
    """The text without its final punctuation. The full stop of an abbreviation is kept.

    >>> without_stop("Congrès."), without_stop("Romans, nouvelles, etc.")
    ('Congrès', 'Romans, nouvelles, etc.')
    """
    text = text.rstrip(" ,;")
    return text if _ABBREVIATION.search(text[-8:]) else text.rstrip(" .")


def label_of(subfields: Sequence[Subfield]) -> str:
    spaced = ((" -- " if code in SUBDIVISIONS else " ") + value for code, value in subfields[1:])
    return "".join((subfields[0].value, *spaced)) if subfields else ""


def heading_iri(label: str) -> NamedNode:
    return mint("rvm", "heading", label.replace("’", "'"))
