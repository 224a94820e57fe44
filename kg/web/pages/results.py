"""The start of a query's result, as a table."""

import io
from dataclasses import dataclass
from itertools import islice

import pyoxigraph as ox

from kg.core.namespaces import BASE
from kg.services.concepts.statements import short_name
from kg.services.search.listing import entries
from kg.services.sparql.worker import Answer
from kg.store.index.entries import ConceptKind
from kg.web.pages.templating import is_web_address
from kg.web.pages.visit import Visit

SHOWN_AS = ("tsv", "ntriples")
"""Both have one row a line, so rows are counted without being parsed."""

MAX_ROWS = 500
MAX_CELL = 2_000
MAX_CELLS = 20_000


@dataclass(frozen=True, slots=True)
class ShownTerm:
    """`kind` is iri, number or text. `note` is a language tag, or the label of an IRI."""

    text: str
    kind: str = "text"
    href: str = ""
    note: str = ""


@dataclass(frozen=True, slots=True)
class ShownTable:
    """`answer` is that of an ASK, which has no rows."""

    columns: list[str]
    rows: list[list[ShownTerm]]
    total: int
    is_graph: bool = False
    answer: bool | None = None


def read_table(answer: Answer, visit: Visit) -> ShownTable:
    stream, lines = io.BytesIO(answer.body), answer.body.count(b"\n")
    if answer.media_type == ox.RdfFormat.N_TRIPLES.media_type:
        triples = islice(ox.parse(stream, ox.RdfFormat.N_TRIPLES, lenient=True), MAX_ROWS)
        columns = [visit.say(f"query.triple.{each}") for each in ("subject", "predicate", "object")]
        rows = _cells([list(quad.triple) for quad in triples], visit)
        return ShownTable(columns, rows, lines, is_graph=True)
    result = ox.parse_query_results(stream, ox.QueryResultsFormat.TSV)
    if isinstance(result, ox.QueryBoolean):
        return ShownTable([], [], 0, answer=bool(result))
    columns = [variable.value for variable in result.variables]
    solutions = islice(result, min(MAX_ROWS, MAX_CELLS // (len(columns) or 1)))
    return ShownTable(columns, _cells([list(row) for row in solutions], visit), lines - 1)


def _cells(rows: list[list[object]], visit: Visit) -> list[list[ShownTerm]]:
    iris = {term.value for row in rows for term in row if isinstance(term, ox.NamedNode)}
    known = entries(visit.snapshot, iris, lang=visit.lang)
    labels = {
        iri: entry.label for iri, entry in known.items() if entry.kind is not ConceptKind.ABSENT
    }

    def cell(term: object) -> ShownTerm:
        if isinstance(term, ox.NamedNode):
            iri = term.value
            is_here = iri in labels or iri.startswith(BASE)
            href = visit.resource(iri) if is_here else iri if is_web_address(iri) else ""
            return ShownTerm(_shortened(short_name(iri)), "iri", href, labels.get(iri, ""))
        if isinstance(term, ox.Literal):
            is_number = term.datatype.value.endswith(("#integer", "#decimal", "#double"))
            kind = "number" if is_number else "text"
            return ShownTerm(_shortened(term.value), kind, note=term.language or "")
        return ShownTerm("" if term is None else _shortened(str(term)))

    return [[cell(term) for term in row] for row in rows]


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_CELL else text[:MAX_CELL] + "…"
