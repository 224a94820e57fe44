"""Take a Dewey number apart, and name the parts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kg.core.errors import InputError
from kg.core.text import valid_unicode
from kg.core.translation import Language
from kg.subjects.dewey.readings import NumberReader, Segment, Split
from kg.subjects.dewey.schedule import DeweySchedule, ScheduleEntry, bundled_schedule
from kg.subjects.dewey.spelling import DeweyNumber, dotted, read_number, significant
from kg.subjects.dewey.tables import HISTORY_PERIOD, Base, TableEntry, bundled_tables
from kg.subjects.dewey.words import Words

_UNDER = Words("{caption} (under {notation})", "{caption} (sous {notation})")
_WITHIN = Words("{caption} (a part of it)", "{caption} (une partie)")
_UNKNOWN_AREA = Words("Unknown area", "Aire inconnue")
_PADDING = Words("Filling zero", "Zéro de remplissage")
_UNEXPLAINED = Words("Not explained", "Non expliqué")
_LEFT_OVER = Words(
    "The tables do not explain the final {digits}.",
    "Les tables n'expliquent pas les derniers chiffres, {digits}.",
)
_NOT_SPLIT = Words(
    "No area and no —09 were found; the rest would take the schedules to explain.",
    "Ni aire ni —09 n'ont été trouvés ; il faudrait les tables générales pour expliquer le reste.",
)
_FINAL_ZERO = Words(
    "A number does not end in 0 after its dot.", "Un indice ne finit pas par 0 après le point."
)
_FEW_ZEROS = Words(
    "After {base}, this subdivision is written {expected}.",
    "Après {base}, cette subdivision s'écrit {expected}.",
)


@dataclass(frozen=True, slots=True)
class DeweyComponent:
    """`text` is as written, `notation` as in its table; `concept` is the nearest known one."""

    text: str
    kind: str
    notation: str
    caption: Words
    concept: str = ""

    def as_json(self, language: Language) -> dict[str, str]:
        caption = self.caption.get(language)
        return {"text": self.text, "kind": self.kind, "notation": self.notation, "caption": caption}


@dataclass(frozen=True, slots=True)
class Reading:
    """`unusual` when it supposes an option, an older edition or a common slip."""

    parts: tuple[DeweyComponent, ...] = ()
    unusual: bool = False

    def first(self, kind: str) -> str | None:
        return next((part.notation for part in self.parts if part.kind == kind), None)

    def as_json(self, language: Language) -> dict[str, object]:
        return {
            "base": self.first("base"),
            "area": self.first("area"),
            "parts": [part.as_json(language) for part in self.parts],
        }


@dataclass(frozen=True, slots=True)
class Analysis:
    """`readings` has the likeliest first, and is empty when there is an `error`.

    `notes` say how the number was read; `warnings`, what is amiss in a number that can be read.
    """

    typed: str
    number: str
    readings: tuple[Reading, ...] = ()
    notes: tuple[Words, ...] = ()
    warnings: tuple[Words, ...] = ()
    error: str | None = None

    @property
    def ok(self) -> bool:
        return self.error is None

    @property
    def best(self) -> Reading:
        return self.readings[0] if self.readings else Reading()

    @property
    def parts(self) -> tuple[DeweyComponent, ...]:
        return self.best.parts

    @property
    def base(self) -> str | None:
        return self.best.first("base")

    @property
    def area(self) -> str | None:
        """The first Table 2 notation."""
        return self.best.first("area")

    @property
    def unexplained(self) -> str | None:
        return self.best.first("unexplained")

    def as_json(self, language: Language = "en") -> dict[str, object]:
        return {
            "number": self.number,
            "typed": self.typed,
            "ok": self.ok,
            **self.best.as_json(language),
            "readings": [
                {**reading.as_json(language), "unusual": reading.unusual}
                for reading in self.readings
            ],
            "unexplained": self.unexplained,
            "notes": [note.get(language) for note in self.notes],
            "warnings": [warning.get(language) for warning in self.warnings],
            "error": self.error,
        }


def analyse(text: str, *, schedule: DeweySchedule | None = None) -> Analysis:
    """Never raises: text that is no Dewey number gives an analysis with an `error`.

    >>> analysis = analyse("325.21/09438")
    >>> analysis.base, analysis.area, analysis.parts[-1].caption.en
    ('325.21', '438', 'Poland')
    """
    # An undecodable byte of a command line must not stop the answer from being printed.
    text = valid_unicode(text)
    try:
        number = read_number(text)
    except InputError as fault:
        return Analysis(text, text.strip(), error=str(fault))
    schedule = schedule or bundled_schedule()
    reader = NumberReader(bundled_tables())
    if number.from_table:
        splits = reader.table_splits(number.digits)
    else:
        splits = reader.splits(significant(number.digits))
    readings = tuple(name_parts(split, number, schedule) for split in splits)
    notes = (*number.notes, *_gaps(splits[0], schedule))
    return Analysis(text, str(number), readings, notes, tuple(_slips(splits[0], number)))


def name_parts(split: Split, number: DeweyNumber, schedule: DeweySchedule) -> Reading:
    parts: list[DeweyComponent] = []
    area = ""
    for segment in split.segments:
        parts.append(_part(segment, area, schedule))
        area = segment.notation if segment.kind == "area" else area
    if padding := number.digits[sum(len(segment.text) for segment in split.segments) :]:
        if parts[-1].kind == "base":
            parts = [replace(parts[-1], text=str(number))]
        else:
            parts.append(DeweyComponent(padding, "padding", "", _PADDING))
    return Reading(tuple(parts), split.unusual)


def _part(segment: Segment, area: str, schedule: DeweySchedule) -> DeweyComponent:
    text, kind, notation, source = segment
    if kind == "base":
        return _base_part(segment, schedule)
    if kind == "area":
        known = schedule.nearest_area(notation)
        if known is None:
            return DeweyComponent(text, kind, notation, _UNKNOWN_AREA)
        caption = known.words if known.notation == notation else _WITHIN.fill(caption=known.words)
        return DeweyComponent(text, kind, notation, caption, known.iri)
    if not isinstance(source, TableEntry):
        return DeweyComponent(text, kind, notation, _UNEXPLAINED)
    if kind == HISTORY_PERIOD and (named := _named_period(segment, area, schedule)):
        return DeweyComponent(text, kind, notation, named.words, named.iri)
    return DeweyComponent(text, kind, notation, source.caption, source.iri)


def _base_part(segment: Segment, schedule: DeweySchedule) -> DeweyComponent:
    number = dotted(segment.text)
    known = schedule.nearest_class(significant(number))
    if isinstance(segment.source, Base):
        caption = segment.source.caption
    elif significant(known.notation) == significant(number):
        caption = known.words
    else:
        caption = _UNDER.fill(caption=known.words, notation=known.notation)
    text = number if len(segment.text) > 3 else segment.text
    return DeweyComponent(text, "base", number, caption, known.iri)


def _named_period(segment: Segment, area: str, schedule: DeweySchedule) -> ScheduleEntry | None:
    """The class in 930–990 for this period of this area, or for the longer period around it."""
    history = bundled_tables().history_stem(area)
    known = schedule.nearest_class(history + segment.notation)
    return known if len(significant(known.notation)) > len(history) else None


def _gaps(split: Split, schedule: DeweySchedule) -> Iterator[Words]:
    last = split.segments[-1]
    if last.kind == "unexplained":
        yield _LEFT_OVER.fill(digits=last.text)
    elif last.kind == "base" and len(last.text) > 3 and last.text not in schedule.classes:
        yield _NOT_SPLIT


def _slips(split: Split, number: DeweyNumber) -> Iterator[Words]:
    first, *rest = split.segments
    if first.kind == "base" and rest and rest[0].text.startswith("0") and not first.source:
        expected = "0" * bundled_tables().standard_zeros(first.text) + rest[0].text.lstrip("0")
        if len(rest[0].text) < len(expected):
            yield _FEW_ZEROS.fill(base=dotted(first.text), expected=expected)
    if len(number.digits) > 3 and number.digits.endswith("0"):
        yield _FINAL_ZERO
