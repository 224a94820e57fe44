"""Reads the records of MARCXML, MarcXchange, SRU and OAI-PMH documents.

The document is cut at its record tags and each record is parsed alone. So a bad record costs
only itself, every other byte can be written back as it came, and no DTD is ever read.
"""

import html
import re
import unicodedata
from collections.abc import Iterator, Sequence

from lxml import etree

from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.translation import _
from kg.formats.encodings import unicode
from kg.formats.encodings.charsets import tidy, utf8_like
from kg.formats.marc.blocks import (
    MAX_RECORD_BYTES,
    Blocks,
    CutShort,
    Damage,
    Diagnostic,
    Piece,
    Unreadable,
)
from kg.formats.marc.record import Field, Position, StoredRecord, Subfield, Unwritable, record_place
from kg.formats.marc.xmledit import FORBIDDEN, replace_fields

_PREFIX = rb"(?:[\w.-]{1,40}+:)?"
# Finds record tags and entity declarations, and steps over comments and CDATA, even unfinished.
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

_USED_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]{0,39}):(?=[A-Za-z_])", re.ASCII)
_CONTROL = re.compile(r"&#(?:x0*1?[0-9a-fA-F]|0*[12]?[0-9]|0*3[01]);")
_LEADER = re.compile(r"(<(?:[\w.-]+:)?leader(?:\s[^<>]*)?(?<!/)>)([^<]*)")
_COLLAPSED = re.compile(r"(\d{5})?(.{0,6}?)22(\d{5})?(.*)", re.DOTALL)


def looks_like_marcxml(head: bytes) -> bool:
    head = unicode.head_text(head).encode().lstrip()
    # N-Triples start with "<" too, and may quote anything.
    if not head.startswith(b"<") or _TWO_IRIS.match(head):
        return False
    root = _root(head)
    if not root or root[2] == b"RDF":
        return False
    return root[2] in _ENVELOPES or bool(_FIELD.search(head))


def _root(head: bytes) -> re.Match[bytes] | None:
    return _ROOT.search(_uncommented(head))


def _uncommented(raw: bytes) -> bytes:
    return _COMMENT.sub(b"", raw) if b"<!--" in raw else raw


class Dialect:
    """What the records of one document share: its encoding and its namespace prefixes."""

    def __init__(self, head: bytes, sample: bytes) -> None:
        declared = unicode.declared_code_page(head)
        self._code_page = declared or "cp1252"
        self.utf8 = utf8_like(sample)
        is_utf8 = unicode.is_mostly_utf8(sample) if sample else not declared
        self._usual = "utf-8" if is_utf8 else self._code_page
        self._opening = "<_>"
        self._parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_pis=True, remove_comments=True
        )

    def decode(self, raw: bytes) -> tuple[str, str]:
        """The text, and the encoding that gives these bytes again."""
        if raw.isascii():
            return raw.decode("ascii"), self._usual
        encoding = "utf-8" if unicode.is_mostly_utf8(raw) else self._code_page
        return raw.decode(encoding, "surrogateescape"), encoding

    def parse(self, text: str) -> etree._Element:
        try:
            return self._parse(text)
        except (etree.XMLSyntaxError, ValueError):
            # Retry with the prefixes that the document declares outside the record, and without
            # the control characters that exports let in.
            prefixes = sorted(set(_USED_PREFIX.findall(text)) - {"xml", "xmlns"})
            self._opening = "<_" + "".join(f' xmlns:{name}="urn:x:x"' for name in prefixes) + ">"
            text = unicode.UNDECODED.sub(_replace_undecoded, text)
            text = FORBIDDEN.sub("", _CONTROL.sub(" ", text))
        try:
            return self._parse(text)
        except etree.XMLSyntaxError as error:
            detail = library_cause(re.sub(r",? line \d+(, column \d+)?", "", error.msg))
            raise Unreadable(_("the XML is not well formed: {detail}", detail=detail)) from None

    def _parse(self, text: str) -> etree._Element:
        wrapper = etree.fromstring(f"{self._opening}{text}</_>".encode(), self._parser)
        if not len(wrapper):
            raise Unreadable(_("there is no record element"))
        return wrapper[0]


def _replace_undecoded(found: re.Match[str]) -> str:
    """Keep a byte that is a non-sort mark, and replace any other by U+FFFD."""
    byte = ord(found[0]) - 0xDC00
    return chr(byte) if byte in (0x88, 0x89, 0x98, 0x9C) else "\ufffd"


def scan_marcxml(head: bytes, sample: bytes, blocks: Blocks, name: str) -> Iterator[Piece]:
    """Cut a document into pieces. `sample` is its first stretch that is not ASCII, if any."""
    dialect = Dialect(head, sample)
    root = _root(head)
    root_tag = re.compile(rb"<(/?)%b(?=[\s/>])[^<>]*?(/?)>" % re.escape(root[1] if root else b""))
    is_closed, raw = not root, b""
    number, line = 0, 1
    for raw, is_element in _cut(blocks, name):
        text = _uncommented(raw)
        if has_fields := bool(_FIELD.search(text)):
            number += 1
            is_closed = is_closed and is_element
        # Several documents may have been joined, so the last root tag is the one that counts.
        for tag in root_tag.finditer(text):
            is_closed = bool(tag[1] or tag[2])
        if has_fields:
            yield from _record(raw, (number, line), dialect, is_element=is_element)
        elif diagnostic := _DIAGNOSTIC.search(raw):
            message = html.unescape(dialect.decode(diagnostic[1])[0]).strip()
            cause = _("the server sent no record but: {message}", message=message)
            yield Diagnostic(raw, _("line {number}", number=line), cause)
        else:
            yield raw
        line += raw.count(b"\n")
    if not is_closed or raw.rfind(b"<") > raw.rfind(b">"):
        raise CutShort(name, place=_("line {number}", number=line))


def _record(raw: bytes, position: Position, dialect: Dialect, *, is_element: bool) -> list[Piece]:
    try:
        if not is_element:
            raise Unreadable(_("the record's opening or closing tag is missing"))
        # With SRU's recordPacking=string, the record is the text of an element.
        if b"recordData>" in raw and (packed := _PACKED.search(raw)):
            start, end = packed.span(1)
            return [raw[:start], PackedRecord(packed[1], position, dialect), raw[end:]]
        return [XmlRecord(raw, position, dialect)]
    except Unreadable as fault:
        return [Damage(raw, record_place(*position), str(fault))]


def _cut(blocks: Blocks, name: str) -> Iterator[tuple[bytes, bool]]:
    """Cut the document into stretches, and tell which are an innermost `record` element."""
    rest = b""
    for block in blocks:
        data = rest + block
        start, is_open = 0, False
        for landmark in _LANDMARK.finditer(data):
            if landmark[1]:
                cause = _("the XML declares entities, which MARC records never need")
                raise InputError(name, cause)
            if landmark[2] == b"/":
                yield data[start : landmark.end()], is_open
                start, is_open = landmark.end(), False
            elif landmark[2] is not None:
                if landmark.start() > start:
                    yield data[start : landmark.start()], False
                start, is_open = landmark.start(), True
        rest = data[start:]
        if len(rest) > MAX_RECORD_BYTES:
            cause = _("no record ends within {limit:,} bytes of XML", limit=MAX_RECORD_BYTES)
            raise InputError(name, cause)
    yield rest, False


def restore_leader(text: str) -> str:
    """Put back the blanks that XML tools squeeze out of a leader.

    >>> restore_leader(" cx j22 3 45 ")[5:12]
    'cx  j22'
    """
    text = text.replace("#", " ").replace("^", " ").replace("\xa0", " ")
    if len(text) == 24 or text[10:12] == "22":
        return text.ljust(24)[:24]
    match = _COLLAPSED.fullmatch(text.strip())
    if not match:
        return (text if text[:5].isdigit() else " " * 5 + text.strip()).ljust(24)[:24]
    length, codes, base, rest = (group or "" for group in match.groups())
    codes = codes.replace(" ", " " * (6 - len(codes)), 1) if len(codes) < 5 else codes
    return f"{length:5}{codes:5.5}22{base:5}{rest.strip():7.7}"


def _text(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""


class XmlRecord(StoredRecord):
    def __init__(self, raw: bytes, position: Position, dialect: Dialect) -> None:
        text, self._encoding = dialect.decode(raw)
        self._text = self._unpack(text)
        self._form = (dialect.utf8 if raw.isascii() else utf8_like(raw)).form
        element = dialect.parse(self._text)
        self._elements = [child for child in element if child.get("tag") is not None]
        tags = [child.get("tag", "").strip().zfill(3) for child in self._elements]
        super().__init__(raw, restore_leader(element.findtext("{*}leader") or ""), tags, position)
        self.stated_format = element.get("format", "").lower()
        has_undecoded = not unicode.is_utf8(raw) and unicode.UNDECODED.search(text)
        if has_undecoded and "\ufffd" in _text(element):
            self.fault = _("the record has bytes that are not {name}", name=self._encoding.upper())

    def _unpack(self, text: str) -> str:
        return text

    def _pack(self, text: str) -> str:
        return text

    def _decode(self, index: int) -> Field:
        tag, element = self.tags[index], self._elements[index]
        if str(element.tag).endswith("controlfield"):
            return Field(tag, value=tidy(_text(element)))
        indicators = (element.get("ind1") or " ")[0] + (element.get("ind2") or " ")[0]
        subfields = [
            Subfield(code, tidy(_text(part)))
            for part in element
            if (code := part.get("code")) is not None
        ]
        return Field(tag, indicators, tuple(subfields))

    def with_fields(self, fields: Sequence[Field | int]) -> bytes:
        text = replace_fields(self._text, self.fields, fields, self._spell)
        if changes := self.leader_changes():
            text = _LEADER.sub(lambda found: self._new_leader(found, changes), text, count=1)
        try:
            return self._pack(text).encode(self._encoding, "surrogateescape")
        except UnicodeEncodeError as error:
            cause = _("{encoding} has no {character!r}").fill(encoding=self._encoding)
            raise Unwritable(cause.fill(character=error.object[error.start])) from None

    def _new_leader(self, found: re.Match[str], changes: dict[int, str]) -> str:
        """Change the leader's codes in place, or write it whole if it had lost its blanks."""
        stored = found[2] if len(found[2]) == 24 and "&" not in found[2] else self.leader
        leader = "".join(changes.get(*entry) for entry in enumerate(stored))
        return found[1] + html.escape(leader, quote=False)

    def _spell(self, text: str) -> str:
        if self._encoding == "utf-8":
            return unicodedata.normalize(self._form, text)
        return text.encode(self._encoding, "xmlcharrefreplace").decode(self._encoding)


class PackedRecord(XmlRecord):
    """A record sent as escaped text, or in a CDATA section."""

    def _unpack(self, text: str) -> str:
        self._is_cdata = text.startswith("<![CDATA[")
        text = text[9:-3] if self._is_cdata else html.unescape(text)
        declaration = unicode.XML_DECLARATION.match(text)
        self._declaration = declaration[0] if declaration else ""
        return text[len(self._declaration) :]

    def _pack(self, text: str) -> str:
        text = self._declaration + text
        if self._is_cdata:
            return f"<![CDATA[{text}]]>"
        return self._spell(html.escape(text, quote=False))
