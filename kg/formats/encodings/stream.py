"""RDF text of any usual encoding, as the UTF-8 that the parsers need."""

import codecs
import re
from collections.abc import Iterator

from kg.core.errors import InputError, OnProblem
from kg.formats.encodings.unicode import XML_DECLARATION, declared_code_page, unsound, wide_encoding
from kg.formats.inputs import HEAD_SIZE, InputFile

_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")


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
        except UnicodeError:
            raise unsound(source.name, wide or "", f"after line {line}") from None
        if is_first:
            text = XML_DECLARATION.sub(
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
        self._encoding = declared_code_page(head) or "cp1252"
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
