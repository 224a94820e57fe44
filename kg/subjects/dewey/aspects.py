"""The aspects that a user asks for, and the table of preference that chooses among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.namespaces import mint
from kg.core.text import fold
from kg.core.translation import Message, Translatable, _, pgettext
from kg.subjects.dewey.tables import TableEntry, bundled_tables

ADD_TABLE = mint("dewey", "table", "add").value
PERIOD = "period"

_OUTRANKED = _("“{winner}” comes first in the table of preference.")
_OVERRIDDEN = _("“{winner}” is written whatever the period.")
_TAKES_NO_VALUE = _("the aspect {name} takes no value, but has {value!r}")
_NEEDS_VALUE = _("the aspect {name} needs a value: {name}=...")
_UNKNOWN = _("no aspect is called {name!r}; choose among {choices}")


@dataclass(frozen=True, slots=True)
class Aspect:
    """An aspect as it was typed (`museums=748`), with the table's entry for it and its value."""

    typed: str
    entry: TableEntry
    value: str = ""

    @property
    def name(self) -> str:
        return self.entry.aspect


@dataclass(frozen=True, slots=True)
class Dropped:
    aspect: str
    why: Message


class Choice(NamedTuple):
    name: str
    caption: Translatable
    takes_value: bool


def aspect_choices() -> list[Choice]:
    """The aspects that can be asked for, in order of preference. All periods make one choice."""
    choices = (
        Choice(PERIOD, pgettext("Dewey", "Period"), True)
        if entry.aspect == PERIOD
        else Choice(entry.aspect, entry.caption, bool(entry.adds_area.ranges))
        for entry in _entries()
    )
    return list(dict.fromkeys(choices))


def _entries() -> list[TableEntry]:
    entries = (line.entry for line in bundled_tables().lines(ADD_TABLE) if line.entry.aspect)
    return sorted(entries, key=lambda entry: entry.preference)


def _key(name: str) -> str:
    """A name as it is compared: without accents, hyphens or the s of a plural."""
    return " ".join(word.removesuffix("s") for word in fold(name.replace("-", " ")).split())


@cache
def _keys(entry: TableEntry) -> set[str]:
    return set(map(_key, (entry.aspect, entry.notation, *entry.names))) - {""}


def read_aspect(typed: str) -> Aspect:
    """Read `NAME` or `NAME=VALUE`. A name is the aspect's own, a caption, or its notation."""
    name, _equals, value = (side.strip() for side in typed.partition("="))
    if _key(name) in (PERIOD, "periode"):  # Like the captions, it may be typed in French.
        entry, needs_value = _find(PERIOD, has_value=True), True
    else:
        entry = _find(name, has_value=bool(value))
        if value and not entry.adds_area.ranges:
            raise InputError("", _TAKES_NO_VALUE.fill(name=name, value=value))
        needs_value = bool(entry.adds_area.ranges) and not entry.area_is_optional
        value = entry.notation if entry.aspect == PERIOD else value
    if needs_value and not value:
        raise InputError("", _NEEDS_VALUE.fill(name=entry.aspect))
    return Aspect(typed, entry, value)


def _find(name: str, *, has_value: bool) -> TableEntry:
    key = _key(name)
    found = [entry for entry in _entries() if key in _keys(entry)]
    if not found:
        known = ", ".join(choice.name for choice in aspect_choices())
        raise InputError("", _UNKNOWN.fill(name=name, choices=known))
    # 09 is history when it stands alone, and a second place when it has a value.
    return min(found, key=lambda entry: bool(entry.adds_area.ranges) != has_value)


def prefer(aspects: Sequence[Aspect]) -> Aspect:
    """The aspect that the table of preference keeps. Among equals, it is the first one given."""
    overridden = {name for aspect in aspects for name in aspect.entry.overrides}
    standing = (aspect for aspect in aspects if aspect.name not in overridden)
    return min(standing, key=lambda aspect: aspect.entry.preference)


def explain_loss(loser: Aspect, winners: Sequence[Aspect]) -> Dropped:
    """Why this aspect is not in the number. The last winner is the one it lost to."""
    if any(loser.name == kept.name for kept in winners):
        return Dropped(loser.typed, _("The table takes this aspect once."))
    winner = winners[-1]
    why = _OVERRIDDEN if loser.name in winner.entry.overrides else _OUTRANKED
    return Dropped(loser.typed, why.fill(winner=winner.entry.caption))
