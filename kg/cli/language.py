"""The language of a run: that of `--lang`, else that of `KG_LANG`, else English.

The system's LANG is ignored, so that a script gives the same output on every machine.
"""

import os
from collections.abc import Sequence
from itertools import pairwise, takewhile

from kg.core.errors import InputError
from kg.core.translation import LANGUAGES, Language, _, joined, translate

current: Language = "en"


def chosen(arguments: Sequence[str]) -> Language:
    """The language asked for. It is needed before parsing, which may end in help or an error."""
    given = None
    for word, following in pairwise([*takewhile(lambda word: word != "--", arguments), ""]):
        option, equals, value = word.partition("=")
        if option == "--lang":
            given = value if equals else following
    if given is not None:
        return given if given in LANGUAGES else "en"  # The parser will refuse a wrong one.
    wanted = os.environ.get("KG_LANG") or "en"
    if wanted not in LANGUAGES:
        cause = _("{value} is not one of {choices}.", value=repr(wanted), choices=joined(LANGUAGES))
        raise InputError("KG_LANG", cause)
    return wanted


def translated(value: object) -> str:
    """A message, a caption or an error in the language of this run."""
    return translate(value, current)
