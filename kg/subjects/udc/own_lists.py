"""A library's own lists of authors, works and classes."""

import re
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.namespaces import KG, PREFIXES, RDF, SKOS, mint
from kg.formats.tables.reading import Row, read_rows
from kg.subjects.udc.authors import Register
from kg.subjects.udc.auxiliaries import parsed
from kg.subjects.udc.build import BuiltNotation, NotationRequest, build_into
from kg.subjects.udc.lists import CAPTION_HEADERS, NOTATION_HEADERS, TITLE_HEADERS
from kg.subjects.udc.notation import Scheme, UdcKind
from kg.subjects.udc.schedule import UdcClass, bundled_schedule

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
    """A number for each row. Rows that state theirs are entered first, so they keep it."""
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


def as_turtle(entries: Iterable[UdcClass]) -> bytes:
    """SKOS that `kg load` takes. The bundled classes are in every graph already."""
    own = {e.iri: e for e in entries if not bundled_schedule().exact(e.scheme, e.notation)}
    triples = (triple for entry in own.values() for triple in _triples(entry))
    prefixes = {prefix: PREFIXES[prefix] for prefix in ("kg", "skos")}
    return ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=prefixes) or b""


def _triples(entry: UdcClass) -> Iterator[ox.Triple]:
    notation = ox.Literal(entry.notation, datatype=KG[f"{entry.scheme}Notation"])
    yield ox.Triple(entry.iri, RDF.type, SKOS.Concept)
    yield ox.Triple(entry.iri, RDF.type, KG.Notation)
    yield ox.Triple(entry.iri, SKOS.inScheme, mint(entry.scheme, "scheme"))
    yield ox.Triple(entry.iri, SKOS.notation, notation)
    yield ox.Triple(entry.iri, SKOS.prefLabel, ox.Literal(entry.caption.fr, language="fr"))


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
    scheme = Scheme.BHAP if row["author"] else scheme
    notation = parsed(row["notation"], scheme, "notation")
    parts = [part for part in notation.parts if part.kind is not UdcKind.MARK]
    kinds = [part.kind for part in parts]
    captions = {"".join(part.value for part in parts): row["title"] or row["caption"]}
    if row["author"] and UdcKind.AUTHOR in kinds:
        stem = "".join(part.value for part in parts[: kinds.index(UdcKind.AUTHOR) + 1])
        captions[stem] = row["author"]
    if not any(captions.values()):
        raise InputError("", f"{row['notation']} has no author, title or caption")
    for text, caption in captions.items():
        listed = register.schedule.exact(scheme, text)
        # The bundled Plato keeps his two languages, and his links.
        if text and caption and not (listed and caption in listed.caption):
            register.add(text, caption, scheme)
    return BuiltNotation(notation, [])


def _request(row: Row) -> NotationRequest:
    if not row["author"]:
        raise InputError("", "the row has neither an author nor a notation")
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
        raise InputError("born", f"{text!r} is not a year, such as 1724, -427 or 427 BC")
    return -int(match["year"]) if match["minus"] or match["bc"] else int(match["year"])
