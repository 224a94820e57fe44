"""The tables and bases of `ontologies/dewey/`, as the reader and the builder use them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.namespaces import KG, RDFS, SKOS, mint
from kg.core.translation import Caption
from kg.subjects.dewey.spelling import dotted, significant

SCHEME = mint("dewey", "scheme")
COMMON = mint("dewey", "table", "common").value
HISTORY_PERIOD = "history-period"


@dataclass(frozen=True, slots=True)
class AreaRule:
    """Which areas (Table 2) may be added, as ranges of first digits, and which digits to omit."""

    ranges: tuple[str, ...] = ()
    omits: str = ""

    def allows(self, area: str) -> bool:
        for span in self.ranges:
            first, _, last = span.partition("-")
            if first <= area.ljust(len(first), "0")[: len(first)] <= (last or first):
                return True
        return False


@dataclass(frozen=True, slots=True)
class TableEntry:
    """A line of a table. `add-table.ttl` and `subdivisions.ttl` explain the properties."""

    iri: str
    notation: str
    caption: Caption
    kind: str
    names: tuple[str, ...]
    aspect: str
    preference: int
    overrides: tuple[str, ...]
    adds_area: AreaRule
    area_is_optional: bool
    adds_digits: int
    then: str
    optionally: str
    first_year: float
    last_year: float


class TableLine(NamedTuple):
    """An entry as one table offers it, after the extra `zeros` which that table puts first."""

    zeros: str
    entry: TableEntry


@dataclass(frozen=True, slots=True)
class Base:
    """A number that adds an area without —09. `bases.ttl` explains the properties."""

    stem: str
    stem_pattern: re.Pattern[str] | None
    exception: re.Pattern[str] | None
    caption: Caption
    adds_area: AreaRule
    then: str
    builds: frozenset[str]
    unusual: bool


class TableStatements:
    """The statements of the bundled Turtle files, looked up by subject and property."""

    def __init__(self) -> None:
        self._objects: dict[str, dict[ox.NamedNode, list[ox.NamedNode | ox.Literal]]] = {}
        for path in sorted((knowledge.ONTOLOGIES / "dewey").glob("*.ttl")):
            for subject, predicate, value, _ in ox.parse(path=path):
                properties = self._objects.setdefault(subject.value, {})
                properties.setdefault(predicate, []).append(value)

    def having(self, predicate: ox.NamedNode) -> dict[str, str]:
        """The subjects that have this property, each with its first value."""
        subjects = self._objects.items()
        return {iri: found[predicate][0].value for iri, found in subjects if predicate in found}

    def values(self, subject: str, predicate: ox.NamedNode) -> tuple[str, ...]:
        return tuple(term.value for term in self._objects.get(subject, {}).get(predicate, ()))

    def value(self, subject: str, predicate: ox.NamedNode) -> str:
        return next(iter(self.values(subject, predicate)), "")

    def flag(self, subject: str, predicate: ox.NamedNode) -> bool:
        return self.value(subject, predicate) == "true"

    def pattern(self, subject: str, predicate: ox.NamedNode) -> re.Pattern[str] | None:
        choices = self.values(subject, predicate)
        return re.compile("|".join(f"(?:{choice})" for choice in choices)) if choices else None

    def caption(self, subject: str, predicate: ox.NamedNode) -> Caption:
        terms = self._objects[subject][predicate]
        texts = {term.language: term.value for term in terms if isinstance(term, ox.Literal)}
        return Caption(texts["en"], texts["fr"])


class DeweyTables:
    """Everything that says how numbers are put together."""

    def __init__(self, data: TableStatements) -> None:
        self._data = data
        self._members: dict[str, list[TableEntry]] = defaultdict(list)
        tables = mint("dewey", "table").value
        for iri in data.having(SKOS.inScheme):
            for table in data.values(iri, SKOS.inScheme):
                if table.startswith(tables):
                    self._members[table].append(_entry(data, iri))
        self._lines: dict[str, tuple[TableLine, ...]] = {}

        stemmed = [*data.having(KG.stem), *data.having(KG.stemPattern)]
        self.bases = [_base(data, iri) for iri in stemmed]
        # The table that some bases use after a place, instead of the add table, by their stem.
        self.after_place = {
            significant(number): data.value(iri, KG.then)
            for iri, number in data.having(KG.deweyNumber).items()
        }
        self.number_stems = tuple(map(significant, data.values(SCHEME.value, KG.addsNumber)))
        self._two_zeros = data.pattern(SCHEME.value, KG.twoZeros)
        self._three_zeros = data.pattern(SCHEME.value, KG.threeZeros)
        self._own_numbers = data.pattern(SCHEME.value, KG.ownNumber)
        self.undivided_areas = tuple(
            data.value(iri, SKOS.notation) for iri in data.having(KG.undivided)
        )
        self._period_zeros = {
            data.value(iri, SKOS.notation): "0" * int(count)
            for iri, count in data.having(KG.periodZeros).items()
        }

    def lines(self, table: str) -> tuple[TableLine, ...]:
        """A table's own entries, then those of the tables that it includes."""
        if table not in self._lines:
            self._lines[table] = tuple(self._unfold(table, ""))
        return self._lines[table]

    def _unfold(self, table: str, zeros: str) -> Iterator[TableLine]:
        for entry in self._members.get(table, ()):
            yield TableLine(zeros, entry)
        for included in self._data.values(table, KG.includes):
            yield from self._unfold(included, zeros)
        for included in self._data.values(table, KG.includesAfterZero):
            yield from self._unfold(included, zeros + "0")

    def standard_zeros(self, stem: str) -> int:
        """How many zeros stand between this base's stem and the 9 of —09."""
        if _matches(self._three_zeros, stem):
            return 3
        return 2 if _matches(self._two_zeros, stem) else 1

    def is_own_number(self, digits: str) -> bool:
        """Whether the last zero and digit belong to the schedule rather than to Table 1."""
        return _matches(self._own_numbers, digits)

    def undivided(self, area: str) -> str:
        """The area, cut short if it goes on from one that Dewey does not subdivide."""
        return next(filter(area.startswith, self.undivided_areas), area)

    def period_zeros(self, entry: TableEntry, area: str) -> str:
        """What a history-period entry writes between this area and the period."""
        return entry.notation and self._period_zeros.get(area, entry.notation)

    def history_stem(self, area: str) -> str:
        """The digits before a period in 930–990: 9810 for Brazil, but 973 for the United States."""
        zeros = "" if area in self.undivided_areas else self._period_zeros.get(area, "0")
        return f"9{area}{zeros}"


def _matches(pattern: re.Pattern[str] | None, digits: str) -> bool:
    return bool(pattern and pattern.fullmatch(dotted(digits)))


def _area_rule(data: TableStatements, iri: str) -> AreaRule:
    return AreaRule(data.values(iri, KG.addsArea), data.value(iri, KG.omits))


def _entry(data: TableStatements, iri: str) -> TableEntry:
    return TableEntry(
        iri=iri,
        notation=data.value(iri, SKOS.notation),
        caption=data.caption(iri, SKOS.prefLabel),
        kind=data.value(iri, KG.kind) or "subdivision",
        names=data.values(iri, SKOS.prefLabel) + data.values(iri, SKOS.altLabel),
        aspect=data.value(iri, KG.aspectName),
        preference=int(data.value(iri, KG.preference) or 0),
        overrides=data.values(iri, KG.overrides),
        adds_area=_area_rule(data, iri),
        area_is_optional=data.flag(iri, KG.areaIsOptional),
        adds_digits=int(data.value(iri, KG.addsDigits) or 0),
        then=data.value(iri, KG.then),
        optionally=data.value(iri, KG.optionally),
        first_year=float(data.value(iri, KG.firstYear) or "-inf"),
        last_year=float(data.value(iri, KG.lastYear) or "inf"),
    )


def _base(data: TableStatements, iri: str) -> Base:
    stem = data.value(iri, KG.stem).replace(".", "")
    unusual = data.flag(iri, KG.unusual)
    read_only = unusual or data.flag(iri, KG.readOnly)
    return Base(
        stem=stem,
        stem_pattern=data.pattern(iri, KG.stemPattern),
        exception=data.pattern(iri, KG["except"]),
        caption=data.caption(iri, RDFS.label),
        adds_area=_area_rule(data, iri),
        then=data.value(iri, KG.then),
        builds=frozenset(
            () if read_only else map(significant, (stem, *data.values(iri, KG.standsFor)))
        ),
        unusual=unusual,
    )


@cache
def bundled_statements() -> TableStatements:
    return TableStatements()


@cache
def bundled_tables() -> DeweyTables:
    return DeweyTables(bundled_statements())
