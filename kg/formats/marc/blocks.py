"""A file as a run of blocks, so that no reader holds all of it."""

import tempfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import IO

from kg.core.errors import InputError

BLOCK = 1 << 18
HEAD = 1 << 16
MAX_RECORD_BYTES = 8 << 20
MAX_LOOK_AHEAD = 256 << 20
MAX_EXPANSION = 500
GZIP_MAGIC = b"\x1f\x8b"

Blocks = Iterator[bytes]


def read_blocks(stream: IO[bytes]) -> Blocks:
    return iter(partial(stream.read, BLOCK), b"")


def peek(blocks: Blocks) -> tuple[bytes, Blocks]:
    """Enough of the start to tell the format, and all the blocks again."""
    head = b""
    for block in blocks:
        head += block
        if len(head) >= HEAD:
            break
    return head, chain([head], blocks)


def look_ahead(blocks: Blocks, is_dull: Callable[[bytes], bool]) -> tuple[bytes, Blocks]:
    """The first block that is not dull (empty if none is), and all the blocks again."""
    passed = tempfile.SpooledTemporaryFile(max_size=16 * BLOCK)  # noqa: SIM115 (see `_replay`)
    found = b""
    for block in blocks:
        if not is_dull(block):
            found = block + next(blocks, b"")
            break
        passed.write(block)
        if passed.tell() >= MAX_LOOK_AHEAD:
            break
    return found, chain(_replay(passed), [found], blocks)


def _replay(passed: IO[bytes]) -> Blocks:
    with passed:
        passed.seek(0)
        yield from read_blocks(passed)


def gunzip(blocks: Blocks, name: str) -> Blocks:
    inflater = zlib.decompressobj(wbits=31)
    packed = unpacked = 0
    for data in blocks:
        packed += len(data)
        while data := data.lstrip(b"\0") if inflater.eof else data:
            if inflater.eof:  # several gzip files may have been joined
                inflater = zlib.decompressobj(wbits=31)
            try:
                block = inflater.decompress(data, BLOCK)
            except zlib.error as error:
                raise InputError(name, f"the gzip data is damaged ({error})") from None
            unpacked += len(block)
            if unpacked > MAX_EXPANSION * packed + MAX_RECORD_BYTES:
                raise InputError(name, f"the gzip data expands more than {MAX_EXPANSION} times")
            yield block
            data = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
    if not inflater.eof:
        raise InputError(name, "the gzip data is cut short")


def at_most(blocks: Blocks, limit: int, name: str) -> Blocks:
    size = 0
    for block in blocks:
        size += len(block)
        if size > limit:
            raise InputError(name, f"the file holds more than {limit:,} bytes")
        yield block
