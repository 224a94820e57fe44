"""The visitor's language, and the pages' words in it."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache, lru_cache
from pathlib import Path

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal

from kg.core.translation import LANGUAGES, Language

_WORDING = Path(__file__).with_name("wording")
_RANGE = re.compile(r"\s*([a-z]+)[a-z0-9-]*\s*(?:;\s*q\s*=\s*([01](?:\.[0-9]*)?))?\s*")


def as_language(text: str | None) -> Language | None:
    return next((language for language in LANGUAGES if language == text), None)


@lru_cache(maxsize=256)
def accepted_language(header: str) -> Language:
    """French for a client that names no language, English for one that names only others.

    >>> accepted_language("de, en;q=0.5, fr-CA;q=0.8"), accepted_language("de")
    ('fr', 'en')
    """
    ranges = [match for each in header.lower().split(",") if (match := _RANGE.fullmatch(each))]
    ranked = sorted(ranges, key=lambda match: -float(match[2] or 1))
    wanted = (as_language(match[1]) for match in ranked if float(match[2] or 1))
    return next(filter(None, wanted), "en" if ranges else "fr")


def french_spacing(text: str) -> str:
    """No line may start with a French double sign, or end with an opening guillemet."""
    text = re.sub(r" (?=[;?!])", "\u202f", text)
    return re.sub(r" (?=[:»])|(?<=«) ", "\u00a0", text)


@cache
def catalogue(language: Language) -> Mapping[str, str]:
    """Each text by its dotted key. The files use plain spaces and apostrophes."""
    tables = tomllib.loads((_WORDING / f"{language}.toml").read_text(encoding="utf-8"))
    return {
        key: (french_spacing(text) if language == "fr" else text).replace("'", "’")
        for key, text in _flattened(tables)
    }


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, str(value)


class Wording:
    """What templates call `t`. It gives plain text, which they escape like any other."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._locale = Locale(language)
        self._texts = catalogue(language)
        self.date = lru_cache(maxsize=20_000)(self._date)

    def __call__(self, key: str, /, **values: object) -> str:
        """With a `count`, the key has the forms `one` and `other`."""
        if not values:
            return self._texts[key].format()
        if isinstance(count := values.get("count"), int):
            key += ".one" if self._locale.plural_form(count) == "one" else ".other"
        written = {name: self.number(v) if isinstance(v, int) else v for name, v in values.items()}
        return self._texts[key].format_map(written)

    def named(self, table: str, name: str) -> str:
        """A name that comes from the data stands for itself if the table lacks it."""
        return self._texts.get(f"{table}.{name}", name)

    def number(self, value: int) -> str:
        return str(value) if value < 1000 else format_decimal(value, locale=self._locale)

    def _date(self, text: str) -> str:
        try:
            day = date.fromisoformat(text[:10])
        except ValueError:
            return text
        if self._language == "en":
            return format_date(day, "long", "en_GB")
        return re.sub("^1 ", "1er ", format_date(day, "long", self._locale))

    def prose(self, text: str) -> str:
        """A message of the core. It may quote data, so only its spaces are touched."""
        return french_spacing(text) if self._language == "fr" else text


wording = cache(Wording)
