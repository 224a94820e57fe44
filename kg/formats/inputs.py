"""Paths turned into streams: folders walked, archives unpacked, compression undone."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple, Protocol, Self

from kg.core.errors import InputError

HEAD_SIZE = 64 * 1024
MAX_NESTING = 4
# N-Triples, the most repetitive of the formats, compresses about 40 times.
MAX_EXPANSION = 250
EXPANSION_ALLOWANCE = 32 * 1024 * 1024

STANDARD_INPUT = Path("-")
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)

Advance = Callable[[int], None]


class Readable(Protocol):
    def read(self, size: int = ..., /) -> bytes: ...


class ListedPath(NamedTuple):
    path: Path
    argument: int
    is_named: bool


@dataclass(frozen=True)
class InputFile:
    """One file's content. Read it before asking for the next."""

    name: str
    stream: io.BufferedReader
    argument: int
    """Which of the user's paths it came from."""
    is_named: bool
    """The user named this very file, rather than a folder or an archive that holds it."""

    @property
    def head(self) -> bytes:
        return self.stream.peek(HEAD_SIZE)[:HEAD_SIZE]


def open_inputs(paths: Iterable[Path], *, advance: Advance | None = None) -> Iterator[InputFile]:
    """Every file in `paths`. `advance` is told of the bytes read from disk."""
    for path, argument, is_named in list_files(paths):
        meter = _Meter(advance)
        name = input_name(path)
        with open_path(path) as file:
            stream = _buffered(file, name, meter.count_stored)
            yield from _unpack(InputFile(name, stream, argument, is_named), meter, depth=0)


def list_files(paths: Iterable[Path]) -> list[ListedPath]:
    """A missing file is refused before any is read."""
    files: list[ListedPath] = []
    for argument, path in enumerate(map(Path, paths)):
        if path.is_dir():
            found = list(_walk(path))
            if not found:
                raise InputError(str(path), "the folder holds no file")
            files += (ListedPath(file, argument, is_named=False) for file in found)
        elif path == STANDARD_INPUT or path.exists():
            files.append(ListedPath(path, argument, is_named=True))
        else:
            raise InputError(str(path), "no such file or folder")
    return files


def input_name(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def open_path(path: Path) -> io.BufferedReader:
    if path == STANDARD_INPUT:
        return _buffered(sys.stdin.buffer, input_name(path), lambda name, size: None)
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(str(path), error.strerror or str(error)) from error


def _walk(folder: Path) -> Iterator[Path]:
    def refuse_folder(error: OSError) -> None:
        raise InputError(str(error.filename), error.strerror or str(error))

    for parent, folders, names in os.walk(folder, onerror=refuse_folder):
        # A store kept beside the data is not data.
        folders[:] = sorted(
            name
            for name in folders
            if not _is_hidden(name) and not Path(parent, name, "store.json").exists()
        )
        files = (Path(parent, name) for name in sorted(names) if not _is_hidden(name))
        yield from (file for file in files if file.is_file())


def _is_hidden(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in parts)


class _Meter:
    """Compares what an archive expands to with what it occupies."""

    def __init__(self, advance: Advance | None) -> None:
        self._advance = advance
        self._stored = 0
        self._expanded: dict[int, int] = {}

    def count_stored(self, name: str, size: int) -> None:
        self._stored += size
        if self._advance:
            self._advance(size)

    def counter(self, depth: int) -> Callable[[str, int], None]:
        def count(name: str, size: int) -> None:
            total = self._expanded[depth] = self._expanded.get(depth, 0) + size
            if total > EXPANSION_ALLOWANCE + MAX_EXPANSION * self._stored:
                raise InputError(
                    name,
                    f"expands to over {MAX_EXPANSION} times its size; if that is expected, "
                    "unpack it first",
                )

        return count


class _Counted(io.RawIOBase):
    """Fills each read, so that one `peek` shows a whole head, and names what is damaged."""

    def __init__(self, file: Readable, name: str, count: Callable[[str, int], None]) -> None:
        self._file = file
        self._name = name
        self._count = count

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        filled = 0
        try:
            while filled < len(buffer) and (data := self._file.read(len(buffer) - filled)):
                buffer[filled : filled + len(data)] = data
                filled += len(data)
        except _DAMAGE as error:
            raise InputError(self._name, f"damaged or cut short ({error})") from error
        self._count(self._name, filled)
        return filled


def _buffered(file: Readable, name: str, count: Callable[[str, int], None]) -> io.BufferedReader:
    return io.BufferedReader(_Counted(file, name, count), HEAD_SIZE)


def _unpack(source: InputFile, meter: _Meter, depth: int) -> Iterator[InputFile]:
    head = source.head
    inner: Iterable[tuple[str | None, Readable]]
    if head.startswith(b"\x1f\x8b"):
        inner = [(None, gzip.GzipFile(fileobj=source.stream))]
    elif head.startswith(b"BZh") and head[4:10] == b"1AY&SY":
        inner = [(None, bz2.BZ2File(source.stream))]
    elif head.startswith(b"\xfd7zXZ\x00"):
        inner = [(None, lzma.LZMAFile(source.stream))]  # noqa: SIM115 (closed with its file)
    elif head.startswith(b"PK\x03\x04"):
        inner = _zip_members(source)
    elif head[257:262] == b"ustar":
        inner = _tar_members(source)
    else:
        yield source
        return
    if depth == MAX_NESTING:
        raise InputError(source.name, f"archives are nested more than {MAX_NESTING} deep")
    for member, file in inner:
        name = source.name if member is None else f"{source.name}:{member}"
        stream = _buffered(file, name, meter.counter(depth))
        is_named = source.is_named and member is None
        unpacked = replace(source, name=name, stream=stream, is_named=is_named)
        yield from _unpack(unpacked, meter, depth + 1)


class _CheckedHeader(tarfile.TarInfo):
    """tarfile takes a missing or broken header for the end of the archive, and says nothing."""

    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Self:
        try:
            return super().frombuf(buf, encoding, errors)
        except tarfile.HeaderError as error:
            if buf == bytes(tarfile.BLOCKSIZE):
                raise
            raise tarfile.ReadError(error) from error


def _tar_members(source: InputFile) -> Iterator[tuple[str, Readable]]:
    try:
        with tarfile.open(fileobj=source.stream, mode="r|", tarinfo=_CheckedHeader) as archive:
            for member in archive:
                # Links are left alone: they could name any file.
                file = archive.extractfile(member) if member.isfile() else None
                if file and not _is_hidden(member.name):
                    yield member.name, file
        # A compressed file's checksum is only checked at its very end.
        while source.stream.read(HEAD_SIZE):
            pass
    except _DAMAGE as error:
        raise InputError(source.name, f"the archive is damaged or cut short ({error})") from error


def _zip_members(source: InputFile) -> Iterator[tuple[str, Readable]]:
    # A zip's directory is at its end, and the stream cannot seek.
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(source.stream, copy)
        try:
            with zipfile.ZipFile(copy) as archive:
                if "[Content_Types].xml" in archive.namelist():
                    raise InputError(
                        source.name,
                        "an Office document; a list of notations needs --notations, and a list "
                        "of headings goes to `kg code`",
                    )
                for member in sorted(archive.infolist(), key=lambda member: member.filename):
                    if member.flag_bits & 1:
                        raise InputError(source.name, "the zip archive has a password")
                    if not member.is_dir() and not _is_hidden(member.filename):
                        with archive.open(member) as file:
                            yield member.filename, file
        except (*_DAMAGE, NotImplementedError) as error:
            raise InputError(source.name, f"unreadable zip archive ({error})") from error
