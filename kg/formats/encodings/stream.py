"""RDF text of any usual encoding, as the UTF-8 that the parsers need."""

import codecs
import re
from collections.abc import Iterator

from kg.core.errors import InputError, OnProblem
from kg.formats.inputs import HEAD_SIZE, InputFile

_DECLARATION = re.compile(r"""\A\s*<\?xml[^>]*?(?:encoding\s*=\s*["']([\w.:-]+)["'][^>]*)?\?>""")
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes fall."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if len(head) >= 4 and head[0] and head[2] and not head[1] and not head[3]:
        return "utf-16-le"
    if len(head) >= 4 and head[1] and head[3] and not head[0] and not head[2]:
        return "utf-16-be"
    return None


def head_text(head: bytes) -> str:
    """Enough of a file's start to tell its format."""
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")


def utf8_blocks(source: InputFile, on_problem: OnProblem) -> Iterator[bytes]:
    """The content without byte-order mark or XML declaration, line for line.

    Bytes that are not UTF-8 are read in the encoding that an XML declaration names, else as
    Windows-1252: files misdeclare their encoding too often for the declaration to come first.
    """
    head = source.head
    wide = wide_encoding(head)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")("strict" if wide else "surrogateescape")
    legacy = _Legacy(source.name, head, on_problem)
    line, is_first = 1, True
    while True:
        data = source.stream.read(HEAD_SIZE)
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeError as error:
            raise InputError(source.name, f"broken {wide} text", f"after line {line}") from error
        if is_first:
            text = _DECLARATION.sub(
                lambda found: "\n" * found[0].count("\n"), text.lstrip("\ufeff")
            )
            is_first = False
        yield legacy.encode(text, line)
        if not data:
            return
        line += text.count("\n")


class _Legacy:
    """Reads the bytes that UTF-8 could not."""

    def __init__(self, name: str, head: bytes, on_problem: OnProblem) -> None:
        self._name = name
        self._on_problem = on_problem
        self._encoding = _declared_code_page(head) or "cp1252"
        self._saw_utf8 = self._warned = False

    def encode(self, text: str, line: int) -> bytes:
        try:
            data = text.encode()
        except UnicodeEncodeError:
            return self._mend(text, line).encode()
        self._saw_utf8 = self._saw_utf8 or not text.isascii()
        return data

    def _mend(self, text: str, line: int) -> str:
        first = _UNDECODED.search(text)
        assert first
        decoded = len(_DECODED.findall(text))
        # By chance a few legacy pairs (É then ’) are valid UTF-8 too.
        if not self._saw_utf8 and decoded * 10 < len(_UNDECODED.findall(text)):
            return text.encode(errors="surrogateescape").decode(self._encoding, "replace")
        if not self._warned:
            self._warned = True
            line += text.count("\n", 0, first.start())
            cause = f"UTF-8 is mixed with other bytes, which were read as {self._encoding}"
            self._on_problem(InputError(self._name, cause, f"line {line}"))
        return _UNDECODED.sub(
            lambda byte: byte[0].encode(errors="surrogateescape").decode(self._encoding, "replace"),
            text,
        )


def _declared_code_page(head: bytes) -> str | None:
    declaration = _DECLARATION.match(head_text(head))
    try:
        name = codecs.lookup(declaration[1]).name if declaration and declaration[1] else ""
    except LookupError:
        return None
    # Files that declare Latin-1 hold Windows-1252's œ and ’ as often as not.
    is_code_page = name.startswith(("cp", "iso8859", "mac", "koi")) and name != "iso8859-1"
    return name if is_code_page else None
