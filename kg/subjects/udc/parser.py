"""Parse a notation of either scheme."""

import re

from kg.subjects.udc.bhap import BhapReader
from kg.subjects.udc.grammar import NotationReader
from kg.subjects.udc.marks import find_mark
from kg.subjects.udc.notation import (
    MAX_LENGTH,
    Fault,
    Notation,
    Scheme,
    SyntaxFault,
    UdcComponent,
    UdcKind,
)
from kg.subjects.udc.signs import plain

_BHAP_AUTHOR = re.compile(r' *1"-?[0-9]{4}"([A-Z][a-z]{2,}[0-9])')


def parse_notation(text: str, scheme: Scheme | str = Scheme.UDC) -> Notation:
    """Take a notation apart. A bad one comes back with an `error`; nothing is raised.

    >>> [part.text for part in parse_notation('94(44)"19"').parts]
    ['94', '(44)', '"19"']
    >>> print(parse_notation("94(44").error)
    character 3: this parenthesis is never closed
    """
    scheme = Scheme(scheme)
    if len(text) > MAX_LENGTH:
        fault = Fault(MAX_LENGTH, f"a notation has at most {MAX_LENGTH} characters")
        return _notation(text, scheme, [], fault, [])
    if scheme is Scheme.BHAP:
        return _parse_bhap(text)
    reader = NotationReader(text, plain(text))
    error = _first_error(reader)
    if author := _BHAP_AUTHOR.match(reader.signs):
        reader.warn(author.start(1), "this looks like a BHAP author's number: use the scheme bhap")
    return _notation(text, scheme, reader.parts, error, reader.warnings)


def _parse_bhap(text: str) -> Notation:
    signs = plain(text)
    end, mark = find_mark(signs) or (len(text), None)
    reader = BhapReader(text[:end], signs[:end])
    error = None if mark and not end else _first_error(reader)
    parts = reader.respaced()
    if mark and not error:
        parts.append(UdcComponent(UdcKind.MARK, text[end:], f" {mark}", str(mark)))
    warnings = [reader.placed(warning) for warning in reader.warnings]
    return _notation(text, Scheme.BHAP, parts, error and reader.placed(error), warnings)


def _first_error(reader: NotationReader) -> Fault | None:
    try:
        reader.read()
    except SyntaxFault as stop:
        return stop.fault
    return None


def _notation(
    text: str, scheme: Scheme, parts: list[UdcComponent], error: Fault | None, warnings: list[Fault]
) -> Notation:
    if not error:
        return Notation(scheme, tuple(parts), None, tuple(warnings))
    if rest := text[sum(len(part.text) for part in parts) :]:
        parts.append(UdcComponent(UdcKind.UNREAD, rest, rest, rest))
    # What is missing at the very end is shown on the last character.
    offset = min(error.offset, max(len(text.rstrip()) - 1, 0))
    return Notation(scheme, tuple(parts), error._replace(offset=offset))
