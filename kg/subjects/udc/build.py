"""Build a notation from what a cataloguer knows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.text import fold
from kg.subjects.udc.authors import Register, author_letters
from kg.subjects.udc.auxiliaries import LAST_YEAR, cited, find_auxiliary, parsed, time_auxiliary
from kg.subjects.udc.explain import NotationJson, explain
from kg.subjects.udc.notation import Notation, Scheme, UdcComponent, UdcKind
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.schedule import Author, UdcSchedule, bundled_schedule
from kg.subjects.udc.tables import tables


@dataclass(frozen=True, kw_only=True)
class NotationRequest:
    """What is known of a document. Years and centuries before Christ are negative."""

    scheme: Scheme | None = None
    """BHAP if there is an author or a height, else general UDC."""
    classes: Sequence[str] = ()
    """Several are related by colons."""
    auxiliaries: Sequence[str] = ()
    """In any order, as notations or by their captions."""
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
        return {**explain(self.notation, schedule).as_json(lang), "notes": self.notes}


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
    auxiliaries = [find_auxiliary(text, scheme, register.schedule) for text in request.auxiliaries]
    if scheme is Scheme.BHAP:
        text = _bhap_number(register, request, auxiliaries) + _mark(request)
    else:
        if time := time_auxiliary(request.century, request.year):
            auxiliaries.append(parsed(time, scheme, "time").parts[0])
        tail = cited(auxiliaries, scheme)
        text = _related(_classes(request, scheme), is_followed=bool(tail)) + tail
    if not text:
        raise InputError("class", "give a class, an author or an auxiliary")
    notation = parsed(text.strip(), scheme, "notation")
    return BuiltNotation(notation, register.notes + [str(warning) for warning in notation.warnings])


def management_format(height: float, *, periodical: bool = False) -> str:
    """
    >>> management_format(20.5), management_format(26), management_format(30, periodical=True)
    ('TLA', 'TLB', 'TZC')
    """
    if not 0 < height < 500:
        raise InputError("height", f"{height:g} is not the height of a book in centimetres")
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
        raise InputError("scheme", "authors' numbers and management marks are BHAP's, not UDC's")
    if not request.author and (request.born is not None or request.title or request.kind):
        raise InputError("author", "a birth, a kind or a title needs an author")
    if request.height is None and (request.periodical or request.number is not None):
        raise InputError("height", "a management mark needs the height")
    if request.born is not None and (request.born == 0 or not -9999 <= request.born <= LAST_YEAR):
        raise InputError("born", f"{request.born} is not a year (write -427 for 427 BC)")
    return scheme


def _bhap_number(
    register: Register, request: NotationRequest, auxiliaries: list[UdcComponent]
) -> str:
    classes, time = _classes(request, Scheme.BHAP), time_auxiliary(request.century, request.year)
    tail = cited(auxiliaries, Scheme.BHAP)
    if request.author and time:  # the author as seen in another period
        if request.title or request.kind:
            raise InputError("author", "with a century or a year, give no kind and no title")
        listed = register.find(request.author, request.born)
        time += listed.letters if listed else author_letters(request.author)
    elif request.author:
        is_listed = register.find(request.author, request.born) is not None
        author = register.author(request.author, request.born)
        year = author.year if request.published is None else request.published
        if _stands_under_author(register, request, year, auxiliaries, is_listed):
            return _related([_author_number(register, request, author), *classes]) + tail
        time = "" if classes else f'"{year // 100:02}"'
    if not (classes or time or tail):
        return ""
    first, *others = classes or ["1"]
    return _related([first + time, *others]) + tail


def _stands_under_author(
    register: Register,
    request: NotationRequest,
    year: int,
    auxiliaries: list[UdcComponent],
    is_listed: bool,
) -> bool:
    if 1800 <= year < 1900:
        # As in the plan's model, (09) after a title is a study of that work.
        forms = [part.value for part in auxiliaries if part.kind is UdcKind.FORM]
        if forms and not (request.title and forms == ["(09)"]):
            register.notes = ["A 19th-century work of a special kind is not classed by author."]
            return False
    elif year >= 1900 and request.established is False:
        register.notes = ["From 1900, only authors who are translated and studied have a number."]
        return False
    elif year >= 1900 and request.established is None and not is_listed:
        register.notes.append("From 1900, this holds only if the author is translated and studied.")
    return True


def _author_number(register: Register, request: NotationRequest, author: Author) -> str:
    kind = request.kind or ("work" if request.title else "")
    if not kind:
        return author.entry.notation
    sections = tables().sections.values()
    section = next((s.notation for s in sections if fold(kind) in (s.keyword, s.notation)), None)
    if section is None and kind not in ("86", "87", "88"):
        keywords = ", ".join(each.keyword for each in sections)
        raise InputError("kind", f"{kind!r} is none of {keywords}, nor their digits")
    number = author.entry.notation + (section or kind)
    if section == "7" and request.title:
        return number + register.work(author, request.title, request.nouns)
    if request.title:
        register.notes.append("The title is left out: only a separate work takes its letters.")
    return number


def _classes(request: NotationRequest, scheme: Scheme) -> list[str]:
    return [parsed(text, scheme, "class").standard for text in request.classes]


def _related(classes: Sequence[str], *, is_followed: bool = False) -> str:
    """An addition takes brackets, or a colon or an auxiliary would bind only its nearest term."""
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
