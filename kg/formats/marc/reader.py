"""Reads MARC records from any container, one at a time."""

from collections.abc import Iterator
from typing import IO, NamedTuple

from kg.core.errors import InputError, OnProblem, refuse
from kg.core.translation import _
from kg.formats.encodings.unicode import narrow, wide_encoding
from kg.formats.marc.blocks import Damage, Piece, at_most, gunzip, look_ahead, peek, read_blocks
from kg.formats.marc.iso2709 import looks_like_iso2709, scan_iso2709
from kg.formats.marc.marcxml import looks_like_marcxml, scan_marcxml
from kg.formats.marc.record import Record, StoredRecord


def looks_like_marc(head: bytes) -> bool:
    """Whether a file that starts with these bytes (a few thousand) is MARC."""
    return looks_like_marcxml(head) or looks_like_iso2709(head)


class MarcFile(NamedTuple):
    """A file's pieces, and how they were compressed and encoded, so they can be written back."""

    pieces: Iterator[Piece]
    is_gzip: bool
    wide_encoding: str | None = None


def open_marc(stream: IO[bytes], name: str, *, max_bytes: int | None = None) -> MarcFile:
    head, blocks = peek(read_blocks(stream))
    if is_gzip := head.startswith(b"\x1f\x8b"):
        head, blocks = peek(gunzip(blocks, name))
    if max_bytes is not None:
        blocks = at_most(blocks, max_bytes, name)
    if looks_like_marcxml(head):
        if encoding := wide_encoding(head):
            head, blocks = peek(narrow(blocks, encoding, name))
        sample, blocks = look_ahead(blocks, bytes.isascii)
        return MarcFile(scan_marcxml(head, sample, blocks, name), is_gzip, encoding)
    if looks_like_iso2709(head):
        return MarcFile(scan_iso2709(blocks, name), is_gzip)
    if not head.strip():
        raise InputError(name, _("the file is empty"))
    raise InputError(name, _("this is not MARC: neither ISO 2709 nor MARCXML"))


def read_marc(stream: IO[bytes], name: str, on_problem: OnProblem = refuse) -> Iterator[Record]:
    """Every record that can be read. `on_problem` is told of the others, and of faulty ones."""
    for piece in open_marc(stream, name).pieces:
        if isinstance(piece, Damage):
            on_problem(InputError(name, piece.fault, piece.place))
        elif isinstance(piece, StoredRecord):
            if piece.fault:
                cause = _("{fault}; read as well as can be", fault=piece.fault)
                on_problem(InputError(name, cause, piece.place))
            yield piece
