"""A library's own lists of authors, works and classes."""

import re
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.namespaces import KG, PREFIXES, RDF, SKOS, mint
from kg.core.translation import _
from kg.formats.tables.reading import Row, read_rows
from kg.subjects.udc.authors import Register
from kg.subjects.udc.build import BuiltNotation, NotationRequest, build_into, parsed
from kg.subjects.udc.lists import CAPTION_HEADERS, NOTATION_HEADERS, TITLE_HEADERS
from kg.subjects.udc.notation import Scheme, UdcKind, spelt
from kg.subjects.udc.schedule import UdcClass, bundled_schedule
from kg.subjects.udc.wording import bad_request

_COLUMNS = {
    "author": ("author", "auteur", "name", "nom", "philosophe", "philosopher"),
    "notation": NOTATION_HEADERS,
    "born": (
        *("born", "birth", "birth year", "year of birth", "dates"),
        *("naissance", "né", "né en", "année de naissance", "date de naissance"),
    ),
    "title": TITLE_HEADERS,
    "caption": CAPTION_HEADERS,
    "kind": ("kind", "section", "genre"),
    "nouns": ("nouns", "substantifs"),
}
_BIRTH = re.compile(
    r"(?:c\.?|ca\.?|v\.?|vers|about|~)?\s*(?P<minus>[-−–])?(?P<year>[0-9]{1,4})(?:[.,]0+)?\s*\??"
    r"(?:\s*[-–/]\s*-?[0-9.?]*)?\s*(?P<bc>B\.?C\.?E?\.?|av\.?(?:ant)? ?J\.?-?C\.?)?",
    re.IGNORECASE,
)


def register_rows(
    register: Register, data: bytes, name: str, scheme: Scheme
) -> list[BuiltNotation]:
    """Give each row a notation. Rows that state one go first, so that no other can take it."""
    rows = _rows(data, name)
    built: dict[int, BuiltNotation] = {}
    for index, row in sorted(enumerate(rows), key=lambda each: not each[1]["notation"]):
        try:
            if row["notation"]:
                built[index] = _entered(register, row, scheme)
            else:
                built[index] = build_into(register, _request(row))
        except InputError as error:
            raise InputError(name, str(error), row.place) from None
    return [built[index] for index in range(len(rows))]


def as_turtle(classes: Iterable[UdcClass]) -> bytes:
    """The classes in SKOS, for `kg load`. Bundled ones are left out, since every graph has them."""
    own = {c.iri: c for c in classes if not bundled_schedule().exact(c.scheme, c.notation)}
    triples = (triple for each in own.values() for triple in _triples(each))
    prefixes = {prefix: PREFIXES[prefix] for prefix in ("kg", "skos")}
    return ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=prefixes) or b""


def _triples(own: UdcClass) -> Iterator[ox.Triple]:
    notation = ox.Literal(own.notation, datatype=KG[f"{own.scheme}Notation"])
    yield ox.Triple(own.iri, RDF.type, SKOS.Concept)
    yield ox.Triple(own.iri, RDF.type, KG.Notation)
    yield ox.Triple(own.iri, SKOS.inScheme, mint(own.scheme, "scheme"))
    yield ox.Triple(own.iri, SKOS.notation, notation)
    yield ox.Triple(own.iri, SKOS.prefLabel, ox.Literal(own.caption.fr, language="fr"))


def _rows(data: bytes, name: str) -> list[Row]:
    """A list of authors may have no notations yet, and a list of works no authors."""
    try:
        return read_rows(data, name, columns=_COLUMNS)
    except InputError as without_authors:
        try:
            return read_rows(data, name, columns={"notation": NOTATION_HEADERS} | _COLUMNS)
        except InputError:
            raise without_authors from None


def _entered(register: Register, row: Row, scheme: Scheme) -> BuiltNotation:
    """Register a row that states its notation, with the captions of its author and its work."""
    scheme = Scheme.BHAP if row["author"] else scheme
    notation = parsed(row["notation"], scheme, "notation")
    parts = [part for part in notation.parts if part.kind is not UdcKind.MARK]
    kinds = [part.kind for part in parts]
    captions = {spelt(parts): row["title"] or row["caption"]}
    if row["author"] and UdcKind.AUTHOR in kinds:
        captions[spelt(parts[: kinds.index(UdcKind.AUTHOR) + 1])] = row["author"]
    if not any(captions.values()):
        raise InputError("", _("{text} has no author, title or caption", text=row["notation"]))
    for text, caption in captions.items():
        listed = register.schedule.exact(scheme, text)
        # A class that already has this caption is kept, with its other language and its links.
        if text and caption and not (listed and caption in listed.caption):
            register.add(text, caption, scheme)
    return BuiltNotation(notation, [])


def _request(row: Row) -> NotationRequest:
    if not row["author"]:
        raise InputError("", _("the row has neither an author nor a notation"))
    return NotationRequest(
        author=row["author"],
        born=_birth(row["born"]),
        title=row["title"],
        kind=row["kind"],
        nouns=row["nouns"].replace(",", " ").split(),
        established=True,  # or the author would not be in the library's list
    )


def _birth(text: str) -> int | None:
    """
    >>> _birth("1724-1804"), _birth("vers 427 av. J.-C.")
    (1724, -427)
    """
    if not text:
        return None
    match = _BIRTH.fullmatch(text)
    if not match:
        cause = _("{text!r} is not a year, such as 1724, -427 or 427 BC", text=text)
        raise bad_request("born", cause)
    return -int(match["year"]) if match["minus"] or match["bc"] else int(match["year"])
