"""Take a Dewey number apart, and give each component a caption."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kg.core.errors import InputError
from kg.core.text import valid_unicode
from kg.core.translation import Language, Message, Translatable, _, pgettext, translate
from kg.subjects.dewey.readings import NumberReader, Segment, Split
from kg.subjects.dewey.schedule import DeweySchedule, ScheduleEntry, bundled_schedule
from kg.subjects.dewey.spelling import DeweyNumber, dotted, read_number, significant
from kg.subjects.dewey.tables import HISTORY_PERIOD, Base, TableEntry, bundled_tables

_NOT_SPLIT = _("No area and no —09 were found; the rest would take the schedules to explain.")
_FEW_ZEROS = _("After {base}, this subdivision is written {expected}.")


@dataclass(frozen=True, slots=True)
class DeweyComponent:
    """`text` is as written, `notation` as in its table; `concept` is the nearest known one."""

    text: str
    kind: str
    notation: str
    caption: Translatable
    concept: str = ""

    def as_json(self, language: Language) -> dict[str, str]:
        caption = self.caption.get(language)
        return {"text": self.text, "kind": self.kind, "notation": self.notation, "caption": caption}


@dataclass(frozen=True, slots=True)
class Reading:
    """One way to read a number. It is `unusual` if it needs an option, an old edition or a slip."""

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
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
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
            "error": self.error and translate(self.error, language),
        }


def analyse(text: str, *, schedule: DeweySchedule | None = None) -> Analysis:
    """Take a number apart. Text that is no Dewey number gives an `error`; nothing is raised.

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
    readings = tuple(captioned(split, number, schedule) for split in splits)
    notes = (*number.notes, *_gaps(splits[0], schedule))
    return Analysis(text, str(number), readings, notes, tuple(_slips(splits[0], number)))


def captioned(split: Split, number: DeweyNumber, schedule: DeweySchedule) -> Reading:
    parts: list[DeweyComponent] = []
    area = ""
    for segment in split.segments:
        parts.append(_component(segment, area, schedule))
        area = segment.notation if segment.kind == "area" else area
    if padding := number.digits[sum(len(segment.text) for segment in split.segments) :]:
        if parts[-1].kind == "base":
            parts = [replace(parts[-1], text=str(number))]
        else:
            parts.append(DeweyComponent(padding, "padding", "", pgettext("Dewey", "Filling zero")))
    return Reading(tuple(parts), split.unusual)


def _component(segment: Segment, area: str, schedule: DeweySchedule) -> DeweyComponent:
    text, kind, notation, rule = segment
    caption: Translatable
    if kind == "base":
        return _base_component(segment, schedule)
    if kind == "area" and (known := schedule.nearest_area(notation)):
        caption, concept = known.caption, known.iri
        if known.notation != notation:
            caption = _("{caption} (a part of it)", caption=caption)
    elif kind == "area":
        caption, concept = pgettext("Dewey", "Unknown area"), ""
    elif not isinstance(rule, TableEntry):
        caption, concept = pgettext("Dewey", "Not explained"), ""
    else:
        named = _named_period(segment, area, schedule) if kind == HISTORY_PERIOD else None
        caption, concept = (named or rule).caption, (named or rule).iri
    return DeweyComponent(text, kind, notation, caption, concept)


def _base_component(segment: Segment, schedule: DeweySchedule) -> DeweyComponent:
    number = dotted(segment.text)
    known = schedule.nearest_class(significant(number))
    caption: Translatable = known.caption
    if isinstance(segment.rule, Base):
        caption = segment.rule.caption
    elif significant(known.notation) != significant(number):
        caption = _("{caption} (under {notation})", caption=caption, notation=known.notation)
    text = number if len(segment.text) > 3 else segment.text
    return DeweyComponent(text, "base", number, caption, known.iri)


def _named_period(segment: Segment, area: str, schedule: DeweySchedule) -> ScheduleEntry | None:
    """The class in 930–990 for this period of this area, or for the longer period around it."""
    history = bundled_tables().history_stem(area)
    known = schedule.nearest_class(history + segment.notation)
    return known if len(significant(known.notation)) > len(history) else None


def _gaps(split: Split, schedule: DeweySchedule) -> Iterator[Message]:
    last = split.segments[-1]
    if last.kind == "unexplained":
        yield _("The tables do not explain the final {digits}.", digits=last.text)
    elif last.kind == "base" and len(last.text) > 3 and last.text not in schedule.classes:
        yield _NOT_SPLIT


def _slips(split: Split, number: DeweyNumber) -> Iterator[Message]:
    first, *rest = split.segments
    if first.kind == "base" and rest and rest[0].text.startswith("0") and not first.rule:
        expected = "0" * bundled_tables().standard_zeros(first.text) + rest[0].text.lstrip("0")
        if len(rest[0].text) < len(expected):
            yield _FEW_ZEROS.fill(base=dotted(first.text), expected=expected)
    if len(number.digits) > 3 and number.digits.endswith("0"):
        yield _("A number does not end in 0 after its dot.")
