"""What each part of a notation means."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from kg.core.translation import Caption
from kg.subjects.udc.names import bare
from kg.subjects.udc.notation import (
    CONNECTORS,
    SPECIAL,
    Notation,
    Scheme,
    UdcComponent,
    UdcKind,
    digits,
    mark_of,
)
from kg.subjects.udc.parser import YEARS_AFTER_BIRTH, is_author_year
from kg.subjects.udc.periods import periods_of
from kg.subjects.udc.schedule import UdcClass, UdcSchedule, bundled_schedule, lookup_key
from kg.subjects.udc.tables import tables
from kg.subjects.udc.wording import KINDS, joined, period_caption, phrase, year_caption

_TABLED = (
    UdcKind.NUMBER,
    UdcKind.PLACE,
    UdcKind.FORM,
    UdcKind.PEOPLE,
    UdcKind.LANGUAGE,
    UdcKind.CHARACTERISTIC,
)
_UNSPOKEN = (UdcKind.GROUP, UdcKind.PREFIX, UdcKind.UNREAD)


class Meaning(NamedTuple):
    caption: Caption
    entries: tuple[UdcClass, ...] = ()  # the nearest known classes
    names: tuple[str, ...] = ()


class PartJson(TypedDict):
    text: str
    kind: str
    caption: str


class NotationJson(TypedDict):
    notation: str
    ok: bool
    caption: str
    parts: list[PartJson]
    error: str | None
    position: int | None
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Explanation:
    notation: Notation
    meanings: list[Meaning]  # one for each part
    entry: UdcClass | None  # the class that has this very notation

    @property
    def caption(self) -> Caption:
        return self.entry.caption if self.entry else _sentence(self.notation.parts, self.meanings)

    def as_json(self, lang: str = "en") -> NotationJson:
        notation, error = self.notation, self.notation.error
        return {
            "notation": str(notation),
            "ok": notation.ok,
            "caption": self.caption.get(lang) if notation.ok else "",
            "parts": [
                {"text": part.text, "kind": part.kind.value, "caption": meaning.caption.get(lang)}
                for part, meaning in zip(notation.parts, self.meanings, strict=True)
            ],
            "error": str(error) if error else None,
            "position": error.offset + 1 if error else None,
            "warnings": [str(warning) for warning in notation.warnings],
        }


def explain(notation: Notation, schedule: UdcSchedule | None = None) -> Explanation:
    """Give each part a caption, from the bundled classes or from `schedule`.

    >>> from kg.subjects.udc.parser import parse_notation
    >>> explain(parse_notation('94(81)"18"')).caption.en
    'History. Brazil. 19th century'
    """
    schedule = schedule or bundled_schedule()
    explainer = _Explainer(notation, schedule)
    meanings = [explainer.meaning(index) for index in range(len(notation.parts))]
    entry = schedule.exact(notation.scheme, notation.standard) if notation.ok else None
    return Explanation(notation, meanings, entry)


def borrowed(part: UdcComponent) -> Iterator[tuple[UdcKind, str]]:
    """The auxiliary within a number of general UDC: the place 81 of 981."""
    for pattern, kind in tables().borrowings:
        if match := pattern.fullmatch(digits(part.full)):
            yield kind, match[1]


class _Explainer:
    def __init__(self, notation: Notation, schedule: UdcSchedule) -> None:
        self.parts = notation.parts
        self.scheme = notation.scheme
        self.schedule = schedule

    def meaning(self, index: int) -> Meaning:
        part = self.parts[index]
        if part.kind is UdcKind.TIME:
            return self.time(index)
        if part.kind is UdcKind.AUTHOR:
            return self.author(index)
        if part.kind is UdcKind.SECTION:
            return self.section(index)
        if part.kind is UdcKind.WORK:
            return self.work(index)
        if part.kind is UdcKind.MARK:
            return Meaning(_mark_caption(part))
        if part.kind in SPECIAL and (entry := self.up_to(index)):
            return Meaning(entry.caption, (entry,))
        return self.alone(part)

    def alone(self, part: UdcComponent) -> Meaning:
        """What a part means wherever it stands."""
        if part.inner:
            inner = [self.alone(each) for each in part.inner]
            return Meaning(
                _sentence(part.inner, inner),
                tuple(entry for meaning in inner for entry in meaning.entries),
                tuple(name for meaning in inner for name in meaning.names),
            )
        if part.kind is UdcKind.NAME:
            name = bare(part.value)
            return Meaning(Caption(name, name), names=() if name in ("A/Z", "A-Z") else (name,))
        if part.kind is UdcKind.TIME:
            return Meaning(joined(map(period_caption, periods_of(part.value)), ", "))
        if part.kind in CONNECTORS or part.kind in _UNSPOKEN:
            return Meaning(KINDS[part.kind])
        return self.tabled(part) if part.kind in _TABLED else Meaning(_named_by_kind(part))

    def tabled(self, part: UdcComponent) -> Meaning:
        in_parentheses = part.kind in (UdcKind.PLACE, UdcKind.FORM, UdcKind.PEOPLE)
        notation = f"({part.full})" if in_parentheses else part.full
        entry = self.nearest(part.kind, notation)
        if entry is None:
            return Meaning(_named_by_kind(part))
        if lookup_key(entry.notation) == lookup_key(notation):
            return Meaning(entry.caption, (entry,))
        if part.kind is UdcKind.NUMBER and self.scheme is Scheme.UDC:
            for kind, number in borrowed(part):
                auxiliary = f"({number})" if kind is UdcKind.PLACE else f"={number}"
                if lent := self.schedule.nearest(self.scheme, auxiliary):
                    caption = phrase("{}: {}", "{} : {}", entry.caption, _within(lent, auxiliary))
                    return Meaning(caption, (entry, lent))
        return Meaning(_within(entry, notation), (entry,))

    def nearest(self, kind: UdcKind, notation: str) -> UdcClass | None:
        entry = self.schedule.nearest(self.scheme, notation)
        if entry is None and kind in (UdcKind.PLACE, UdcKind.FORM):  # BHAP borrows these tables
            return self.schedule.nearest(Scheme.UDC, notation)
        return entry

    def up_to(self, index: int) -> UdcClass | None:
        """The class whose notation is this one's, up to and with the part at `index`."""
        return self.schedule.exact(self.scheme, "".join(p.value for p in self.parts[: index + 1]))

    def time(self, index: int) -> Meaning:
        part = self.parts[index]
        is_followed = index + 1 < len(self.parts) and self.parts[index + 1].kind is UdcKind.AUTHOR
        if not (is_followed and is_author_year(part)):
            return self.alone(part)
        born = year_caption(int(part.value.strip('"')) - YEARS_AFTER_BIRTH)
        return Meaning(phrase("Author born about {}", "Auteur né vers {}", born))

    def author(self, index: int) -> Meaning:
        entry = self.up_to(index)
        if entry and entry.notation not in self.schedule.authors:
            author = tables().period_authors.get(entry.iri.value)
            entry = self.schedule.exact(self.scheme, author) if author else entry
        entry = entry or self.only_author(index)
        if entry is None:
            letters = self.parts[index].value
            return Meaning(phrase("Name beginning “{}”", "Nom commençant par « {} »", letters))
        return Meaning(entry.caption, (entry,), tuple(dict.fromkeys(entry.caption)))

    def only_author(self, index: int) -> UdcClass | None:
        """After a period, letters name an earlier author, if only one has them."""
        before = self.parts[index - 1]
        if before.kind is not UdcKind.TIME or is_author_year(before):
            return None
        last_year = periods_of(before.value)[-1].last_year
        found = [
            author.entry
            for author in self.schedule.authors.values()
            if author.letters == self.parts[index].value and author.year <= last_year
        ]
        return found[0] if len(found) == 1 else None

    def section(self, index: int) -> Meaning:
        part = self.parts[index]
        sections = tables().sections
        section = sections.get(part.value) or sections.get(part.value[:2])
        if section:
            return Meaning(section.caption)
        is_study = part.value.startswith("8")
        return Meaning(Caption("Studies", "Études") if is_study else _named_by_kind(part))

    def work(self, index: int) -> Meaning:
        letters = self.parts[index].value
        if entry := self.up_to(index):
            return Meaning(phrase("“{}”: {}", "« {} » : {}", letters, entry.caption), (entry,))
        return Meaning(phrase("Title with “{}”", "Titre en « {} »", letters))


def _sentence(parts: tuple[UdcComponent, ...], meanings: list[Meaning]) -> Caption:
    en = fr = ""
    follows_connector = True
    for part, meaning in zip(parts, meanings, strict=True):
        if part.kind not in _UNSPOKEN:
            is_connector = part.kind in CONNECTORS
            if not (is_connector or follows_connector):
                en, fr = en.removesuffix(".") + ".", fr.removesuffix(".") + "."
            en, fr = f"{en} {meaning.caption.en}", f"{fr} {meaning.caption.fr}"
            follows_connector = is_connector
    return Caption(en.lstrip(), fr.lstrip())


def _within(entry: UdcClass, notation: str) -> Caption:
    if lookup_key(entry.notation) == lookup_key(notation):
        return entry.caption
    return phrase("{} (division {})", "{} (division {})", entry.caption, notation.strip("()"))


def _named_by_kind(part: UdcComponent) -> Caption:
    return phrase("{} {}", "{} {}", KINDS[part.kind], part.full)


def _mark_caption(part: UdcComponent) -> Caption:
    mark = mark_of(part.value)
    caption = tables().formats[mark.format].caption
    if not mark.number:
        return caption
    return phrase("{}, no. {}", "{}, nº {}", caption, mark.number + mark.volume)
