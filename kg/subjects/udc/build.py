"""Build a notation from what a cataloguer knows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kg.core.text import fold
from kg.core.translation import _, joined, pgettext, translate
from kg.subjects.udc.authors import Register, author_letters
from kg.subjects.udc.explain import NotationJson, explain
from kg.subjects.udc.notation import CONNECTORS, Notation, Scheme, UdcComponent, UdcKind
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import four_digits
from kg.subjects.udc.schedule import Author, UdcSchedule, bundled_schedule, tables
from kg.subjects.udc.wording import bad_request

LAST_YEAR = 2969  # From "3000" on, a time is no longer a date, and BHAP adds 30 to a birth.

# The order in which auxiliaries are written after a number.
_CITED = {
    Scheme.UDC: (
        *(UdcKind.APOSTROPHE, UdcKind.POINT, UdcKind.HYPHEN, UdcKind.CHARACTERISTIC),
        *(UdcKind.VIEWPOINT, UdcKind.PLACE, UdcKind.PEOPLE, UdcKind.TIME, UdcKind.FORM),
        UdcKind.LANGUAGE,
    ),
    Scheme.BHAP: (
        *(UdcKind.TIME, UdcKind.PEOPLE, UdcKind.PLACE, UdcKind.FORM, UdcKind.LANGUAGE),
        *(UdcKind.CHARACTERISTIC, UdcKind.HYPHEN, UdcKind.APOSTROPHE),
    ),
}
_SPAN = re.compile(r"\s*(-?[0-9]{1,4})\s*(?:/\s*(-?[0-9]{1,4})\s*)?")
_NO_SPAN = {
    "century": _("{text!r} is no century or range, such as 4, -4 (BC) or 7/16"),
    "year": _("{text!r} is no year or range, such as 4, -4 (BC) or 7/16"),
}
_SPECIAL_KIND = _("A 19th-century work of a special kind is not classed by author.")
_NOT_ESTABLISHED = _("From 1900, only authors who are translated and studied have a number.")
_IF_ESTABLISHED = _("From 1900, this holds only if the author is translated and studied.")


@dataclass(frozen=True, kw_only=True)
class NotationRequest:
    """What is known of a document. Years and centuries before Christ are negative."""

    scheme: Scheme | None = None
    """By default it is BHAP if there is an author or a height, and otherwise general UDC."""
    classes: Sequence[str] = ()
    """If there are several classes, they are joined by colons."""
    auxiliaries: Sequence[str] = ()
    """They may come in any order, each as a notation or as a known caption."""
    century: str = ""
    """`19` for the 19th century, `-8/-5`, or `antiquity`."""
    year: str = ""
    author: str = ""
    born: int | None = None
    kind: str = ""
    """The keyword or the digits of a section; `work` if there is a title."""
    title: str = ""
    nouns: Sequence[str] = ()
    published: int | None = None
    established: bool | None = None
    """Whether the author has been translated and studied."""
    height: float | None = None
    periodical: bool = False
    number: int | None = None


class BuiltJson(NotationJson):
    notes: list[str]


class BuiltNotation(NamedTuple):
    """`notes` say what was assumed, and why a rule changed the number."""

    notation: Notation
    notes: list[str]

    def as_json(self, schedule: UdcSchedule | None = None, lang: str = "en") -> BuiltJson:
        notes = [translate(note, lang) for note in self.notes]
        return {**explain(self.notation, schedule).as_json(lang), "notes": notes}


def build_notation(request: NotationRequest, schedule: UdcSchedule | None = None) -> BuiltNotation:
    """Raises `InputError` if the request is incomplete or contradicts itself.

    >>> request = NotationRequest(author="Kant, Immanuel", born=1724, kind="complete")
    >>> print(build_notation(request).notation)
    1"1754"Kan1
    """
    return build_into(Register(schedule or bundled_schedule()), request)


def build_into(register: Register, request: NotationRequest) -> BuiltNotation:
    """Build, and keep any new author or work in `register`."""
    scheme = _checked_scheme(request)
    register.notes = []
    auxiliaries = [_find_auxiliary(text, scheme, register.schedule) for text in request.auxiliaries]
    if scheme is Scheme.BHAP:
        text = _bhap_number(register, request, auxiliaries) + _mark(request)
    else:
        if time := _time_auxiliary(request.century, request.year):
            auxiliaries.append(parsed(time, scheme, "time").parts[0])
        tail = _cited(auxiliaries, scheme)
        text = _related(_classes(request, scheme), is_followed=bool(tail)) + tail
    if not text:
        raise bad_request("class", _("give a class, an author or an auxiliary"))
    notation = parsed(text.strip(), scheme, "notation")
    return BuiltNotation(notation, register.notes + [str(warning) for warning in notation.warnings])


def management_format(height: float, *, periodical: bool = False) -> str:
    """
    >>> management_format(20.5), management_format(26), management_format(30, periodical=True)
    ('TLA', 'TLB', 'TZC')
    """
    if not 0 < height < 500:
        cause = _("{height:g} is not the height of a book in centimetres", height=height)
        raise bad_request("height", cause)
    keyword = "periodical" if periodical else "monograph"
    return next(
        each.letters
        for each in tables().formats.values()
        if each.keyword == keyword and height < each.under and height <= each.up_to
    )


def _checked_scheme(request: NotationRequest) -> Scheme:
    is_bhap = bool(request.author) or request.height is not None
    scheme = Scheme(request.scheme or (Scheme.BHAP if is_bhap else Scheme.UDC))
    if is_bhap and scheme is not Scheme.BHAP:
        cause = _("authors' numbers and management marks are BHAP's, not UDC's")
        raise bad_request("scheme", cause)
    if not request.author and (request.born is not None or request.title or request.kind):
        raise bad_request("author", _("a birth, a kind or a title needs an author"))
    if request.height is None and (request.periodical or request.number is not None):
        raise bad_request("height", _("a management mark needs the height"))
    if request.born is not None and (request.born == 0 or not -9999 <= request.born <= LAST_YEAR):
        cause = _("{number} is not a year (write -427 for 427 BC)", number=request.born)
        raise bad_request("born", cause)
    return scheme


def _bhap_number(
    register: Register, request: NotationRequest, auxiliaries: list[UdcComponent]
) -> str:
    classes, time = _classes(request, Scheme.BHAP), _time_auxiliary(request.century, request.year)
    tail = _cited(auxiliaries, Scheme.BHAP)
    if request.author and time:  # the author as seen in another period
        if request.title or request.kind:
            raise bad_request("author", _("with a century or a year, give no kind and no title"))
        listed = register.find(request.author, request.born)
        time += listed.letters if listed else author_letters(request.author)
    elif request.author:
        is_listed = register.find(request.author, request.born) is not None
        author = register.author(request.author, request.born)
        year = author.year if request.published is None else request.published
        if reason := _why_not_under_author(request, year, auxiliaries):
            register.notes = [reason]
            time = "" if classes else f'"{year // 100:02}"'
        else:
            if year >= 1900 and request.established is None and not is_listed:
                register.notes.append(_IF_ESTABLISHED)
            return _related([_author_number(register, request, author), *classes]) + tail
    if not (classes or time or tail):
        return ""
    first, *others = classes or ["1"]
    return _related([first + time, *others]) + tail


def _why_not_under_author(
    request: NotationRequest, year: int, auxiliaries: list[UdcComponent]
) -> str | None:
    """The rule by which BHAP classes this work under its subject or its century, if one applies."""
    forms = [part.value for part in auxiliaries if part.kind is UdcKind.FORM]
    # As in the plan's model, (09) after a title is a study of that work, and stays with it.
    if 1800 <= year < 1900 and forms and not (request.title and forms == ["(09)"]):
        return _SPECIAL_KIND
    return _NOT_ESTABLISHED if year >= 1900 and request.established is False else None


def _author_number(register: Register, request: NotationRequest, author: Author) -> str:
    kind = request.kind or ("work" if request.title else "")
    if not kind:
        return author.udc_class.notation
    sections = tables().sections.values()
    section = next((s.notation for s in sections if fold(kind) in (s.keyword, s.notation)), None)
    if section is None and kind not in ("86", "87", "88"):
        keywords = ", ".join(each.keyword for each in sections)
        cause = _("{kind!r} is none of {keywords}, nor their digits", kind=kind, keywords=keywords)
        raise bad_request("kind", cause)
    number = author.udc_class.notation + (section or kind)
    if section == "7" and request.title:
        return number + register.work(author, request.title, request.nouns)
    if request.title:
        register.notes.append(_("The title is left out: only a separate work takes its letters."))
    return number


def _classes(request: NotationRequest, scheme: Scheme) -> list[str]:
    return [parsed(text, scheme, "class").standard for text in request.classes]


def _related(classes: Sequence[str], *, is_followed: bool = False) -> str:
    """Join with colons. A class with + is bracketed, so that what follows bears on all of it."""
    is_bound = is_followed or len(classes) > 1
    return ":".join(f"[{text}]" if is_bound and _adds(text) else text for text in classes)


def _adds(text: str) -> bool:
    parts = parse_notation(text).parts
    return parts[0].value != "[" and any(part.kind is UdcKind.ADDITION for part in parts)


def _mark(request: NotationRequest) -> str:
    if request.height is None:
        return ""
    letters = management_format(request.height, periodical=request.periodical)
    return f" {letters}" if request.number is None else f" {letters} {request.number}"


def _find_auxiliary(text: str, scheme: Scheme, schedule: UdcSchedule) -> UdcComponent:
    """The auxiliary that `text` gives, by its notation or by its caption."""
    if text.strip()[:1].isalpha():
        text = _notation_captioned(text, scheme, schedule)
    parts = parsed(text, scheme, "auxiliary").parts
    if parts[0].kind not in _CITED[scheme] or any(part.kind in CONNECTORS for part in parts):
        cause = _('{text!r} is not an auxiliary such as (03), (44) or "19"', text=text)
    elif len(parts) > 1:
        cause = _("{text!r} is several auxiliaries: give them one by one", text=text)
    else:
        return parts[0]
    raise bad_request("auxiliary", cause)


def _cited(auxiliaries: list[UdcComponent], scheme: Scheme) -> str:
    ordered = sorted(auxiliaries, key=lambda part: _CITED[scheme].index(part.kind))
    return "".join(dict.fromkeys(part.value for part in ordered))


def _time_auxiliary(century: str, year: str) -> str:
    """The auxiliary for a century or a year, or an empty string if neither is given."""
    if century and year:
        raise bad_request("year", _("give a century or a year, not both"))
    if fold(century) in ("antiquity", "antiquite"):
        return '"-"'
    if century:
        # The 19th century is "18", and the 4th before Christ is "-03".
        centuries = _span(century, "century", 30)
        return '"{}"'.format("/".join(f"{'-' * (n < 0)}{abs(n) - 1:02}" for n in centuries))
    if year:
        return '"{}"'.format("/".join(map(four_digits, _span(year, "year", LAST_YEAR))))
    return ""


def parsed(text: str, scheme: Scheme, field: str) -> Notation:
    """Like `parse_notation`, but a bad notation raises an error that names the request's field."""
    notation = parse_notation(text, scheme)
    if notation.error:
        raise bad_request(field, _("{text!r}, {fault}", text=text, fault=notation.error))
    return notation


def _notation_captioned(text: str, scheme: Scheme, schedule: UdcSchedule) -> str:
    auxiliaries = (each for each in schedule if not each.notation[0].isdecimal())
    found = [each for each in auxiliaries if fold(text) in map(fold, each.caption)]
    # BHAP borrows UDC's places and forms where its plan has none.
    own = [each for each in found if each.scheme is scheme]
    notations = sorted({each.notation for each in (own if own or scheme is Scheme.UDC else found)})
    if len(notations) == 1:
        return notations[0]
    if notations:
        choices = joined(notations, pgettext("between notations", " or "))
        cause = _("{text!r} may be {choices}: give the notation", text=text, choices=choices)
    else:
        cause = _("{text!r} is no known caption: give the notation", text=text)
    raise bad_request("auxiliary", cause)


def _span(text: str, field: str, limit: int) -> list[int]:
    match = _SPAN.fullmatch(text)
    numbers = [int(number) for number in match.groups() if number] if match else []
    if not numbers or any(number == 0 or abs(number) > limit for number in numbers):
        raise bad_request(field, _NO_SPAN[field].fill(text=text))
    if numbers != sorted(numbers):
        raise bad_request(field, _("{text!r} ends before it starts", text=text))
    return numbers
