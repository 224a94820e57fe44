"""Finds the records of MARCXML, MarcXchange, SRU and OAI-PMH documents.

The document is cut at its record tags and each record is parsed alone. So a bad record costs
only itself, every other byte can be written back as it came, and no DTD is ever read.
"""

import codecs
import html
import re
from collections.abc import Iterator

from kg.core.errors import InputError
from kg.formats.encodings.unicode import unsound, wide_encoding
from kg.formats.marc.blocks import MAX_RECORD_BYTES, Blocks, look_ahead
from kg.formats.marc.record import Damage, Diagnostic, Piece
from kg.formats.marc.xmlrecord import Dialect, NotWellFormed, PackedRecord, XmlRecord

_PREFIX = rb"(?:[\w.-]{1,40}+:)?"
# Comments and CDATA sections are matched to be stepped over, even when they have not ended yet.
_LANDMARK = re.compile(
    rb"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(!ENTITY)|(/?)%brecord(?=[\s/>])[^<>]*+>)"
    % _PREFIX,
    re.DOTALL,
)
_FIELD = re.compile(rb"(?:<|&lt;)%b(?:leader|controlfield|datafield)[\s>/]" % _PREFIX)
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_ROOT = re.compile(rb"<(%b([A-Za-z][\w.-]*+))[^<>]*?(/?)>" % _PREFIX)
_TWO_IRIS = re.compile(rb"<[\w+.-]++:[^\s<>]*+>\s*+<[\w+.-]++:[^\s<>]*[/#]")
_PACKED = re.compile(rb"<%brecordData>\s*+(&lt;[^<]*+|<!\[CDATA\[.*\]\]>)" % _PREFIX, re.DOTALL)
_DIAGNOSTIC = re.compile(
    rb"<%bdiagnostic[\s>].{0,1000}?<%bmessage[^<>]*+>([^<]*)" % (_PREFIX, _PREFIX), re.DOTALL
)
_ENVELOPES = (b"collection", b"records", b"searchRetrieveResponse")


def narrow(blocks: Blocks, encoding: str, name: str) -> Blocks:
    """UTF-16 or UTF-32 as UTF-8, from which the same bytes can be had again."""
    try:
        for text in codecs.iterdecode(blocks, encoding, "surrogatepass"):
            yield text.encode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        raise unsound(name, encoding) from None


def looks_like_marcxml(head: bytes) -> bool:
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "ignore").encode("utf-8")
    head = head.removeprefix(codecs.BOM_UTF8).lstrip()
    # N-Triples start with "<" too, and may quote anything.
    if not head.startswith(b"<") or _TWO_IRIS.match(head):
        return False
    root = _root(head)
    if not root or root[2] == b"RDF":
        return False
    return root[2] in _ENVELOPES or bool(_FIELD.search(head))


def _root(head: bytes) -> re.Match[bytes] | None:
    return _ROOT.search(_COMMENT.sub(b"", head))


def _holds(pattern: re.Pattern[bytes], raw: bytes) -> bool:
    """Outside comments."""
    return bool(pattern.search(_COMMENT.sub(b"", raw) if b"<!--" in raw else raw))


def scan_marcxml(head: bytes, blocks: Blocks, name: str) -> Iterator[Piece]:
    sample, blocks = look_ahead(blocks, bytes.isascii)
    dialect = Dialect(head, sample)
    root = _root(head)
    is_closed = not root or bool(root[3])
    closing = re.compile(rb"</%b\s*>" % re.escape(root[1] if root else b""))
    number, line = 0, 1
    for raw, is_element in _cut(blocks, name):
        is_closed = is_closed or _holds(closing, raw)
        if _holds(_FIELD, raw):
            number += 1
            place = f"record {number} (line {line})"
            if is_element:
                yield from _record(raw, place, dialect)
            else:
                yield Damage(raw, place, "the record's opening or closing tag is missing")
        elif diagnostic := _DIAGNOSTIC.search(raw):
            message = html.unescape(dialect.decode(diagnostic[1])[0]).strip()
            yield Diagnostic(raw, f"line {line}", f"the server sent no record but: {message}")
        else:
            yield raw
        line += raw.count(b"\n")
    if not is_closed:
        yield Damage(b"", f"line {line}", "the document is cut short")


def _record(raw: bytes, place: str, dialect: Dialect) -> list[Piece]:
    try:
        # SRU's recordPacking=string: the record is the text of an element.
        if b"recordData>" in raw and (packed := _PACKED.search(raw)):
            start, end = packed.span(1)
            return [raw[:start], PackedRecord(packed[1], place, dialect), raw[end:]]
        return [XmlRecord(raw, place, dialect)]
    except NotWellFormed as fault:
        return [Damage(raw, place, str(fault))]


def _cut(blocks: Blocks, name: str) -> Iterator[tuple[bytes, bool]]:
    """The whole document in stretches, and whether each is one innermost `record` element."""
    rest = b""
    for block in blocks:
        data = rest + block
        start, is_open = 0, False
        for landmark in _LANDMARK.finditer(data):
            if landmark[1]:
                raise InputError(name, "the XML declares entities, which MARC records never need")
            if landmark[2] == b"/":
                yield data[start : landmark.end()], is_open
                start, is_open = landmark.end(), False
            elif landmark[2] is not None:
                if landmark.start() > start:
                    yield data[start : landmark.start()], False
                start, is_open = landmark.start(), True
        rest = data[start:]
        if len(rest) > MAX_RECORD_BYTES:
            raise InputError(name, f"no record ends within {MAX_RECORD_BYTES:,} bytes of XML")
    yield rest, False
