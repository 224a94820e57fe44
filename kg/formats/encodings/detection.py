"""Finds a record's encoding from its bytes: what records declare is too often wrong."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache

from kg.formats.encodings.charsets import LATIN_1, UTF_8, Encoding, tidy, utf8_like
from kg.formats.encodings.diacritics import ISO_5426, MARC_8, UNKNOWN
from kg.formats.encodings.unicode import is_utf8

_LEGACY: tuple[Encoding, ...] = (LATIN_1, ISO_5426, MARC_8)
# A run of upper-half bytes and the byte after it; then the same, after a small letter.
_RUN = re.compile(rb"[\x80-\xff]+[^\x80-\xff]?")
_RUN_IN_WORD = re.compile(rb"[\x80-\xff](?<=[^\x1f][a-z].)[\x80-\xff]*[^\x80-\xff]?")
_MARC8_ESCAPE = re.compile(rb"\x1b(?:[(,)\-$]|[gbps])")
_UTF8_LETTER = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}"
)
_UPPER_HALF = bytes(range(0x80, 0x100))

_FRENCH = frozenset("éèàêâîôûùçëïœ")
_FAMILIAR = frozenset("áíóúñãõäöüßìòåøæ«»’°©\xa0–—…“”€")
_IMPLAUSIBLE = -4
# What ISO 5426 and MARC-8 accents look like when they are read as Latin-1.
_MISREAD = re.compile("[âÂ][aeiouyAEIOU]|[áÁ][aeuAEU]|[ãÃ][aiuAIU]|[ðÐ][cC]|[èÈ][aeiou]")
# How far another encoding must lead that of the records before: little where that one gives
# nonsense, and otherwise more with each record that it has read, up to a point.
_SMALL_LEAD, _CLEAR_LEAD, _LARGEST_LEAD = 3, 8, 40


def is_plain(data: bytes) -> bool:
    """Reads the same in every encoding."""
    return data.isascii() and b"\x1b" not in data


class Detector:
    """Follows one file. A record with little to go on takes after its neighbours."""

    def __init__(self, sample: bytes) -> None:
        """`sample` is the first stretch of the file that is not plain, if there is one."""
        records = [record for record in sample.split(b"\x1d") if not is_plain(record)]
        legacy = [record for record in records if not _mostly_utf8(record)]
        self._legacy = _best(_scores(b" ".join(legacy))) if legacy else None
        self._votes: Counter[Encoding] = Counter()
        if records:
            self._votes[utf8_like(sample)] = len(records) - len(legacy)
        if self._legacy:
            self._votes[self._legacy] = len(legacy)

    @property
    def usual(self) -> Encoding | None:
        """The encoding of most records so far; `None` if all were plain."""
        return max(self._votes, key=self._votes.__getitem__, default=None)

    def detect(self, data: bytes) -> Encoding:
        """The encoding of a record that is not plain."""
        if _mostly_utf8(data):
            encoding: Encoding = utf8_like(data)
        else:
            encoding = self._legacy = self._legacy_encoding(data)
        self._votes[encoding] += 1
        return encoding

    def _legacy_encoding(self, data: bytes) -> Encoding:
        if _MARC8_ESCAPE.search(data) and self._legacy is not ISO_5426:
            return MARC_8
        if not self._legacy:
            return _best(_scores(data))
        worst = min(_weights(data, self._legacy), default=0)
        if worst > 0:
            return self._legacy
        scores = _scores(data)
        lead = min(_CLEAR_LEAD + self._votes[self._legacy] // 2, _LARGEST_LEAD)
        scores[self._legacy] += _SMALL_LEAD if worst <= _IMPLAUSIBLE else lead
        return _best(scores)


def _mostly_utf8(data: bytes) -> bool:
    """True also of UTF-8 with a stray byte, such as a field cut in the middle of a letter."""
    if data.isascii():
        return not _MARC8_ESCAPE.search(data)
    if is_utf8(data):
        return True
    rest, letters = _UTF8_LETTER.subn(b"", data)
    return letters >= len(rest) - len(rest.translate(None, _UPPER_HALF))


def field_encoding(data: bytes, usual: Encoding) -> Encoding:
    """The encoding of one field, in a record that was pasted together from several sources."""
    if is_utf8(data):
        return UTF_8 if _UTF8_LETTER.search(data) else usual
    if usual in _LEGACY or _UTF8_LETTER.search(data):
        return usual
    scores = _scores(data)
    best = _best(scores)
    return best if scores[best] > 0 and min(_weights(data, best)) >= 0 else usual


def _scores(data: bytes) -> dict[Encoding, int]:
    scores = {encoding: sum(_weights(data, encoding)) for encoding in _LEGACY}
    scores[MARC_8] += 5 * len(_MARC8_ESCAPE.findall(data))
    return scores


def _best(scores: dict[Encoding, int]) -> Encoding:
    return max(scores, key=scores.__getitem__)


def _weights(data: bytes, encoding: Encoding) -> list[int]:
    weights = [_weight(run[:8], encoding) for run in _RUN.findall(data)]
    inside_words = _RUN_IN_WORD.findall(data)
    return weights + [_IMPLAUSIBLE for run in inside_words if _is_capital(run[:8], encoding)]


@lru_cache(maxsize=8192)
def _is_capital(run: bytes, encoding: Encoding) -> bool:
    return tidy(encoding.decode(run))[:1].isupper()


@lru_cache(maxsize=8192)
def _weight(run: bytes, encoding: Encoding) -> int:
    """How much a few bytes, so decoded, look like the text of a French catalogue."""
    if run[0] in b"\x88\x89\x98":  # non-sort marks, in any of them
        return 0
    text = tidy(encoding.decode(run))
    if encoding is LATIN_1 and _MISREAD.search(text):
        return _IMPLAUSIBLE
    if text[:1] in " 0123456789":  # a diacritic as a sign: a ring for a degree, say
        return -1
    return sum(_letter_weight(character) for character in text if not character.isascii())


def _letter_weight(character: str) -> int:
    if character in _FRENCH:
        return 4
    if character.lower() in _FRENCH:
        return 3
    if character in _FAMILIAR:
        return 2
    if character == UNKNOWN or unicodedata.category(character) == "Cc":
        return 2 * _IMPLAUSIBLE
    if unicodedata.combining(character):  # no language puts that mark on that letter
        return 0 if character >= "\u0360" else _IMPLAUSIBLE
    return 0
