"""One `record` element, in any namespace or none."""

import html
import re
import unicodedata
from collections.abc import Sequence

from lxml import etree

from kg.formats.encodings.charsets import Utf8, tidy, utf8_like
from kg.formats.encodings.unicode import declared_code_page, is_utf8
from kg.formats.marc.record import Field, StoredRecord, Subfield, Unwritable
from kg.formats.marc.xmledit import FORBIDDEN, replace_fields

_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]{0,39}):(?=[A-Za-z_])", re.ASCII)
_CONTROL = re.compile(r"&#(?:x0*1?[0-9a-fA-F]|0*[12]?[0-9]|0*3[01]);")
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]")
_LEADER = re.compile(r"(<(?:[\w.-]+:)?leader(?:\s[^<>]*)?(?<!/)>)([^<]*)")
_COLLAPSED = re.compile(r"(\d{5})?(.{0,6}?)22(\d{5})?(.*)", re.DOTALL)
# Bytes that a code page leaves undefined are carried as these, and written back.
_STRAY = re.compile("[\udc80-\udcff]")


class NotWellFormed(Exception):
    pass


class Dialect:
    """What the records of one document share: its encoding and its namespace prefixes."""

    def __init__(self, head: bytes, sample: bytes) -> None:
        declared = declared_code_page(head)
        self._code_page = declared or "cp1252"
        self.unicode: Utf8 = utf8_like(sample)
        is_narrow = _is_code_page(sample) if sample else bool(declared)
        self._usual = self._code_page if is_narrow else "utf-8"
        self._opening = "<_>"
        self._parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_pis=True, remove_comments=True
        )

    def decode(self, raw: bytes) -> tuple[str, str]:
        """The text, and the encoding that gives these bytes again."""
        if raw.isascii():
            return raw.decode("ascii"), self._usual
        encoding = self._code_page if _is_code_page(raw) else "utf-8"
        return raw.decode(encoding, "surrogateescape"), encoding

    def parse(self, text: str) -> etree._Element:
        try:
            return self._parse(text)
        except (etree.XMLSyntaxError, ValueError):
            # Prefixes are declared outside the record, and exports let control characters in.
            prefixes = sorted(set(_PREFIX.findall(text)) - {"xml", "xmlns"})
            self._opening = "<_" + "".join(f' xmlns:{name}="urn:x:x"' for name in prefixes) + ">"
            text = _STRAY.sub(lambda stray: _unstray(stray[0]), text)
            text = FORBIDDEN.sub("", _CONTROL.sub(" ", text))
        try:
            return self._parse(text)
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg)
            raise NotWellFormed(f"the XML is not well formed: {cause}") from None

    def _parse(self, text: str) -> etree._Element:
        wrapper = etree.fromstring(f"{self._opening}{text}</_>".encode(), self._parser)
        if not len(wrapper):
            raise NotWellFormed("there is no record element")
        return wrapper[0]


def _unstray(character: str) -> str:
    byte = ord(character) - 0xDC00
    return chr(byte) if byte in (0x88, 0x89, 0x98, 0x9C) else "\ufffd"


def _is_code_page(data: bytes) -> bool:
    """UTF-8 with a stray byte, or cut at either end, is still UTF-8."""
    if is_utf8(data):
        return False
    return data.decode("utf-8", "replace").count("\ufffd") > len(_UTF8_LETTER.findall(data))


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
    def __init__(self, raw: bytes, place: str, dialect: Dialect) -> None:
        text, self._encoding = dialect.decode(raw)
        self._text = self._unpack(text)
        self._form = (dialect.unicode if raw.isascii() else utf8_like(raw)).form
        element = dialect.parse(self._text)
        self._elements = [child for child in element if child.get("tag") is not None]
        tags = [child.get("tag", "").strip().zfill(3) for child in self._elements]
        super().__init__(raw, restore_leader(element.findtext("{*}leader") or ""), tags, place)
        self.stated_format = element.get("format", "").lower()
        if not is_utf8(raw) and _STRAY.search(text) and "\ufffd" in _text(element):
            self.fault = f"the record has bytes that are not {self._encoding.upper()}"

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
            raise Unwritable(f"{self._encoding} has no {error.object[error.start]!r}") from None

    def _new_leader(self, found: re.Match[str], changes: dict[int, str]) -> str:
        """A leader that had lost its blanks is written whole."""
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
        declaration = _DECLARATION.match(text)
        self._declaration = declaration[0] if declaration else ""
        return text[len(self._declaration) :]

    def _pack(self, text: str) -> str:
        text = self._declaration + text
        if self._is_cdata:
            return f"<![CDATA[{text}]]>"
        return self._spell(html.escape(text, quote=False))
