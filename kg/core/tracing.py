"""Notes which keys a computation looks up, so that an update knows what to compute again."""

import zlib
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")
_CACHE_SIZE = 20_000


class Trace:
    """The keys looked up since the last `taken`. It serves one thread."""

    def __init__(self) -> None:
        self._keys: list[str] = []

    def watching(self, look_up: Callable[[str], T]) -> Callable[[str], T]:
        note = self._keys.append

        def watched(key: str) -> T:
            note(key)
            return look_up(key)

        return watched

    def cached(self, function: Callable[..., T]) -> Callable[..., T]:
        """Like `lru_cache`, but a result from the cache still notes the keys that it rests on."""
        keys = self._keys

        @lru_cache(_CACHE_SIZE)
        def computed(*arguments: Hashable) -> tuple[T, list[str]]:
            start = len(keys)
            result = function(*arguments)
            noted = keys[start:]
            del keys[start:]
            return result, noted

        def replayed(*arguments: Hashable) -> T:
            result, noted = computed(*arguments)
            keys.extend(noted)
            return result

        return replayed

    def taken(self) -> list[str]:
        keys = self._keys.copy()
        self._keys.clear()
        return keys


def untraced(function: Callable[..., T]) -> Callable[..., T]:
    """The cache to use in place of `Trace.cached` when nothing is traced."""
    return lru_cache(_CACHE_SIZE)(function)


def packed(keys: Iterable[str]) -> bytes:
    """Keys in four bytes each. Two may share their bytes, which only costs some needless work."""
    return array("I", _checksums(keys)).tobytes()


def sharing(rows: Iterable[tuple[T, bytes]], keys: Iterable[str]) -> Iterator[T]:
    """The items whose `packed` keys may include one of these."""
    if wanted := _checksums(keys):
        misses = wanted.isdisjoint
        yield from (item for item, held in rows if not misses(memoryview(held).cast("I")))


def _checksums(keys: Iterable[str]) -> set[int]:
    return {zlib.crc32(key.encode(errors="replace")) for key in keys}
