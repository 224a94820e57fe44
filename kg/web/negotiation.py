"""Choosing a media type from an Accept header, and a language from an Accept-Language header."""

import re
from collections.abc import Sequence
from functools import lru_cache

import mimeparse
from fastapi import Request

from kg.core.translation import LANGUAGES, Language, primary_language
from kg.web.parameters import MAX_TEXT

_RANGE = re.compile(r"\s*([a-z][a-z0-9-]*)\s*(?:;\s*q\s*=\s*([01](?:\.[0-9]*)?))?\s*")


def negotiate(accept: str | None, offered: Sequence[str]) -> str | None:
    """The offered type that the client prefers, or None if it accepts none. The first wins ties."""
    # Some clients send media ranges that do not parse. Those are ignored.
    ranges = [each for each in (accept or "").lower().split(",") if _is_range(each)]
    if not ranges:
        return offered[0]
    return mimeparse.best_match(reversed(offered), ",".join(ranges)) or None


def _is_range(text: str) -> bool:
    try:
        mimeparse.parse_media_range(text)
    except ValueError:
        return False
    return True


def as_language(text: str | None) -> Language | None:
    return text if text in LANGUAGES else None


def language_tag(language: Language) -> str:
    """A language as HTTP and HTML write it: `pt-BR` for the catalogue `pt_BR`."""
    return language.replace("_", "-")


def accepted_language(request: Request, default: Language) -> Language:
    """The best language for a client: `default` if it names none, English if it names others."""
    return _best_language(request.headers.get("accept-language", "")[:MAX_TEXT]) or default


@lru_cache(maxsize=256)
def _best_language(header: str) -> Language | None:
    known = {primary_language(language_tag(each)): each for each in reversed(LANGUAGES)}
    known |= {language_tag(each).lower(): each for each in LANGUAGES}
    ranges = [match for each in header.lower().split(",") if (match := _RANGE.fullmatch(each))]
    ranked = sorted(ranges, key=lambda match: -float(match[2] or 1))
    tags = (match[1] for match in ranked if float(match[2] or 1))
    wanted = (known.get(tag) or known.get(primary_language(tag)) for tag in tags)
    return next(filter(None, wanted), "en" if ranges else None)
