"""The aspects that a user asks for, and the table of preference that chooses among them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.namespaces import mint
from kg.core.text import fold
from kg.subjects.dewey.tables import TableEntry, bundled_tables
from kg.subjects.dewey.words import Words

ADD_TABLE = mint("dewey", "table", "add").value
PERIOD = "period"

_ANY_PERIOD = Words("Period", "Période")
_OUTRANKED = Words(
    "“{winner}” comes first in the table of preference.",
    "« {winner} » passe avant dans la table de priorité.",
)
_OVERRIDDEN = Words(
    "“{winner}” is written whatever the period.", "« {winner} » s'écrit sans égard à la période."
)
_REPEATED = Words(
    "The table takes this aspect once.", "La table ne prend cet aspect qu'une seule fois."
)


@dataclass(frozen=True, slots=True)
class Aspect:
    """As typed (`museums=748`), and as understood."""

    typed: str
    entry: TableEntry
    value: str = ""

    @property
    def name(self) -> str:
        return self.entry.aspect


@dataclass(frozen=True, slots=True)
class Dropped:
    aspect: str
    why: Words


class Choice(NamedTuple):
    name: str
    caption: Words
    takes_value: bool


def aspect_choices() -> list[Choice]:
    """In order of preference."""
    choices = (
        Choice(PERIOD, _ANY_PERIOD, True)
        if entry.aspect == PERIOD
        else Choice(entry.aspect, entry.caption, bool(entry.adds_area.ranges))
        for entry in _entries()
    )
    return list(dict.fromkeys(choices))


def _entries() -> list[TableEntry]:
    entries = (entry for _, entry in bundled_tables().lines(ADD_TABLE) if entry.aspect)
    return sorted(entries, key=lambda entry: entry.preference)


def _key(name: str) -> str:
    """Neither accents, hyphens nor the plural count."""
    return " ".join(word.removesuffix("s") for word in fold(name.replace("-", " ")).split())


@cache
def _keys(entry: TableEntry) -> set[str]:
    return set(map(_key, (entry.aspect, entry.notation, *entry.names))) - {""}


def read_aspect(typed: str) -> Aspect:
    """From `NAME` or `NAME=VALUE`. A name is the aspect's own, a caption, or its notation."""
    name, _, value = (side.strip() for side in typed.partition("="))
    if _key(name) in map(_key, _ANY_PERIOD):
        entry, needs_value = _find(PERIOD, has_value=True), True
    else:
        entry = _find(name, has_value=bool(value))
        if value and not entry.adds_area.ranges:
            raise InputError("", f"the aspect {name} takes no value, but has {value!r}")
        needs_value = bool(entry.adds_area.ranges) and not entry.area_is_optional
        value = entry.notation if entry.aspect == PERIOD else value
    if needs_value and not value:
        raise InputError("", f"the aspect {entry.aspect} needs a value: {entry.aspect}=...")
    return Aspect(typed, entry, value)


def _find(name: str, *, has_value: bool) -> TableEntry:
    key = _key(name)
    found = [entry for entry in _entries() if key in _keys(entry)]
    if not found:
        known = ", ".join(choice.name for choice in aspect_choices())
        raise InputError("", f"no aspect is called {name!r}; choose among {known}")
    # 09 is history when it stands alone, and a second place when it has a value.
    return min(found, key=lambda entry: bool(entry.adds_area.ranges) != has_value)


def prefer(aspects: Sequence[Aspect]) -> Aspect:
    """The one that the table of preference keeps; among equals, the first given."""
    overridden = {name for aspect in aspects for name in aspect.entry.overrides}
    standing = (aspect for aspect in aspects if aspect.name not in overridden)
    return min(standing, key=lambda aspect: aspect.entry.preference)


def explain_loss(loser: Aspect, winners: Iterable[Aspect]) -> Dropped:
    """Why this aspect is not in the number. The last winner is the one it lost to."""
    *earlier, winner = winners
    if any(loser.name == kept.name for kept in (*earlier, winner)):
        return Dropped(loser.typed, _REPEATED)
    why = _OVERRIDDEN if loser.name in winner.entry.overrides else _OUTRANKED
    return Dropped(loser.typed, why.fill(winner=winner.entry.caption))
