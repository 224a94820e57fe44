"""What each component of a notation means, and what they mean together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypedDict

from kg.core.translation import Caption, Language, Translatable, _, joined, pgettext, translate
from kg.subjects.udc.names import bare
from kg.subjects.udc.notation import (
    COMMON,
    CONNECTORS,
    PARENTHESISED,
    SILENT,
    SPECIAL,
    Notation,
    Scheme,
    UdcComponent,
    UdcKind,
    digits,
    mark_of,
    spelt,
)
from kg.subjects.udc.parser import YEARS_AFTER_BIRTH, is_author_year
from kg.subjects.udc.periods import periods_of
from kg.subjects.udc.schedule import UdcClass, UdcSchedule, bundled_schedule, lookup_key, tables
from kg.subjects.udc.wording import KINDS, period_caption, year_caption

_UNSPOKEN = SILENT | {UdcKind.UNREAD}
_DIVISION = _("{caption} (division {digits})")
_NARROWED = pgettext("UDC", "{caption}: {auxiliary}")


class Meaning(NamedTuple):
    caption: "Translatable | Sentence"
    classes: tuple[UdcClass, ...] = ()  # the nearest known ones
    names: tuple[str, ...] = ()


class Sentence(NamedTuple):
    """The captions of several components, parted by full stops or by the words for their signs.

    It is put together for each language, because a caption may end in a stop in one language only.
    """

    parts: Sequence[UdcComponent]
    meanings: Sequence[Meaning]

    def get(self, language: Language) -> str:
        text, follows_connector = "", True
        for part, meaning in zip(self.parts, self.meanings, strict=True):
            if part.kind not in _UNSPOKEN:
                is_connector = part.kind in CONNECTORS
                if not (is_connector or follows_connector):
                    text = text.removesuffix(".") + "."
                text = f"{text} {meaning.caption.get(language)}"
                follows_connector = is_connector
        return text.lstrip()

    @property
    def en(self) -> str:
        return self.get("en")

    @property
    def fr(self) -> str:
        return self.get("fr")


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


class Explanation(NamedTuple):
    notation: Notation
    meanings: list[Meaning]  # one for each component
    exact: UdcClass | None  # the class that has this very notation

    @property
    def caption(self) -> Caption | Sentence:
        return self.exact.caption if self.exact else Sentence(self.notation.parts, self.meanings)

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
            "error": translate(error, lang) if error else None,
            "position": error.offset + 1 if error else None,
            "warnings": [translate(warning, lang) for warning in notation.warnings],
        }


def explain(notation: Notation, schedule: UdcSchedule | None = None) -> Explanation:
    """Give each component a caption, from the bundled classes or from `schedule`.

    >>> from kg.subjects.udc.parser import parse_notation
    >>> explain(parse_notation('94(81)"18"')).caption.en
    'History. Brazil. 19th century'
    """
    schedule = schedule or bundled_schedule()
    explainer = _Explainer(notation.parts, notation.scheme, schedule)
    meanings = [explainer.meaning(index, part) for index, part in enumerate(notation.parts)]
    exact = schedule.exact(notation.scheme, notation.standard) if notation.ok else None
    return Explanation(notation, meanings, exact)


def borrowed(part: UdcComponent, scheme: Scheme) -> Iterator[tuple[UdcKind, str]]:
    """The auxiliaries whose digits a number of general UDC takes, such as the place 81 in 981."""
    if part.kind is UdcKind.NUMBER and scheme is Scheme.UDC:
        for pattern, kind in tables().borrowings:
            if match := pattern.fullmatch(digits(part.full)):
                yield kind, match[1]


class _Explainer(NamedTuple):
    parts: Sequence[UdcComponent]
    scheme: Scheme
    schedule: UdcSchedule

    def meaning(self, index: int, part: UdcComponent) -> Meaning:
        """What a component means at its place in the notation."""
        is_before_author = (
            index + 1 < len(self.parts) and self.parts[index + 1].kind is UdcKind.AUTHOR
        )
        if is_before_author and is_author_year(part):
            born = year_caption(int(part.value.strip('"')) - YEARS_AFTER_BIRTH)
            return Meaning(_("Author born about {year}", year=born))
        if part.kind is UdcKind.AUTHOR:
            return self.author(index, part.value)
        if part.kind is UdcKind.SECTION:
            return Meaning(_section_caption(part))
        if part.kind is UdcKind.WORK:
            return self.work(index, part.value)
        if part.kind in SPECIAL and (known := self.up_to(index)):
            return Meaning(known.caption, (known,))
        return self.alone(part)

    def alone(self, part: UdcComponent) -> Meaning:
        """What a component means wherever it stands."""
        if part.inner:
            inner = [self.alone(each) for each in part.inner]
            classes = tuple(known for meaning in inner for known in meaning.classes)
            names = tuple(name for meaning in inner for name in meaning.names)
            return Meaning(Sentence(part.inner, inner), classes, names)
        if part.kind is UdcKind.NAME:
            name = bare(part.value)
            return Meaning(Caption(name, name), names=() if name in ("A/Z", "A-Z") else (name,))
        if part.kind is UdcKind.TIME:
            return Meaning(joined(map(period_caption, periods_of(part.value))))
        if part.kind is UdcKind.NUMBER or part.kind in COMMON:
            return self.looked_up(part)
        return Meaning(_named_by_kind(part))

    def looked_up(self, part: UdcComponent) -> Meaning:
        notation = f"({part.full})" if part.kind in PARENTHESISED else part.full
        known = self.schedule.nearest(self.scheme, notation)
        if known is None and part.kind in (UdcKind.PLACE, UdcKind.FORM):
            known = self.schedule.nearest(Scheme.UDC, notation)  # BHAP borrows these two tables.
        if known is None:
            return Meaning(_named_by_kind(part))
        if lookup_key(known.notation) != lookup_key(notation):
            for kind, number in borrowed(part, self.scheme):
                auxiliary = f"({number})" if kind is UdcKind.PLACE else f"={number}"
                if lent := self.schedule.nearest(self.scheme, auxiliary):
                    both = _NARROWED.fill(caption=known.caption, auxiliary=_within(lent, auxiliary))
                    return Meaning(both, (known, lent))
        return Meaning(_within(known, notation), (known,))

    def up_to(self, index: int) -> UdcClass | None:
        """The class whose notation is the start of this one, as far as this component."""
        return self.schedule.exact(self.scheme, spelt(self.parts[: index + 1]))

    def author(self, index: int, letters: str) -> Meaning:
        known = self.up_to(index)
        if known and known.notation not in self.schedule.authors:
            author = tables().period_authors.get(known.iri.value)
            known = self.schedule.exact(self.scheme, author) if author else known
        known = known or self.only_author(self.parts[index - 1], letters)
        if known is None:
            return Meaning(_("Name beginning “{letters}”", letters=letters))
        return Meaning(known.caption, (known,), tuple(dict.fromkeys(known.caption)))

    def only_author(self, before: UdcComponent, letters: str) -> UdcClass | None:
        """After a period, letters stand for an author of that time or earlier, if only one fits."""
        if before.kind is not UdcKind.TIME or is_author_year(before):
            return None
        last_year = periods_of(before.value)[-1].last_year
        authors = self.schedule.authors.values()
        found = [each for each in authors if each.letters == letters and each.year <= last_year]
        return found[0].udc_class if len(found) == 1 else None

    def work(self, index: int, letters: str) -> Meaning:
        if known := self.up_to(index):
            return Meaning(
                _("“{letters}”: {title}", letters=letters, title=known.caption), (known,)
            )
        return Meaning(_("Title with “{letters}”", letters=letters))


def _within(known: UdcClass, notation: str) -> Translatable:
    """The caption of a class, or of a division of it that has no caption of its own."""
    if lookup_key(known.notation) == lookup_key(notation):
        return known.caption
    return _DIVISION.fill(caption=known.caption, digits=notation.strip("()"))


def _named_by_kind(part: UdcComponent) -> Translatable:
    """The caption of a component that is not a class of the schedule."""
    if part.kind in CONNECTORS or part.kind in _UNSPOKEN:
        return KINDS[part.kind]
    if part.kind is UdcKind.MARK:
        mark = mark_of(part.value)
        caption, number = tables().formats[mark.format].caption, mark.number + mark.volume
        return _("{format}, no. {number}", format=caption, number=number) if number else caption
    return joined((KINDS[part.kind], part.full), " ")


def _section_caption(part: UdcComponent) -> Translatable:
    sections = tables().sections
    if section := sections.get(part.value) or sections.get(part.value[:2]):
        return section.caption
    return pgettext("UDC", "Studies") if part.value.startswith("8") else _named_by_kind(part)
