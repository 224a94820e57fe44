"""The SPARQL page. Its queries run in the same limited workers as those of /sparql."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import pyoxigraph as ox
from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from kg.core.errors import InputError
from kg.core.namespaces import BASE, PREFIXES
from kg.core.text import fold
from kg.core.translation import _, in_language, pgettext
from kg.services.concepts.statements import short_name
from kg.services.search.listing import entries
from kg.services.sparql.formats import GRAPH_FORMATS, TABLE_FORMATS
from kg.services.sparql.query import QueryError
from kg.services.sparql.stored import StoredQuery, stored_queries
from kg.services.sparql.worker import Answer
from kg.store.index.entries import ConceptKind
from kg.web.pages.templating import FormError, is_web_address
from kg.web.pages.visit import MAX_LINKED_TEXT, CurrentVisit, Visit, attachment
from kg.web.protocol import answer_while_client_waits, read_job

router = APIRouter()

SHOWN_AS = ("tsv", "ntriples")
"""The formats in which the page gets results. A row is a line, so rows are quick to count."""

MAX_ROWS = 500
MAX_CELL = 2_000
MAX_CELLS = 20_000

_TRIPLE_COLUMNS = (
    pgettext("triple", "subject"),
    pgettext("triple", "predicate"),
    pgettext("triple", "object"),
)
_DOWNLOADS = {each.name for each in (*TABLE_FORMATS, *GRAPH_FORMATS)}
# The other formats have their name as their extension.
_EXTENSIONS = {"spreadsheet": "csv", "turtle": "ttl", "ntriples": "nt", "rdfxml": "rdf"}
_STARTER = """SELECT ?label ?code ?heading WHERE {
  ?heading kg:label ?label ; kg:code ?code .
}
LIMIT 20"""


@dataclass(frozen=True, slots=True)
class ShownTerm:
    """`kind` is iri, number or text. `note` is a language tag, or the label of an IRI."""

    text: str
    kind: str = "text"
    href: str = ""
    note: str = ""


@dataclass(frozen=True, slots=True)
class ShownTable:
    """The first rows of a result, out of `total`. An ASK query has an `answer` instead."""

    columns: Sequence[str]
    rows: list[list[ShownTerm]]
    total: int
    is_graph: bool = False
    answer: bool | None = None


@router.api_route("/query", methods=["GET", "POST"])
async def query_page(visit: CurrentVisit) -> Response:
    """Runs `query`, or else the `stored` query with its parameters `p.NAME`."""
    stored = stored_queries().get(visit.text("stored"))
    text = visit.fields.get("query", "")
    try:
        if not text.strip():
            text = stored.text(**_values(visit, stored)) if stored else ""
        if not (text or stored) and (name := visit.text("stored")):
            raise FormError(_("No stored query is called “{name}”.", name=name))
        if not text:
            return _page(visit, stored, text)
        download = visit.text("download")
        formats = [download] if download in _DOWNLOADS else list(SHOWN_AS)
        job = read_job({"query": [text], "format": formats}, None)
        answer = await answer_while_client_waits(visit.request, job)
    except (QueryError, InputError, FormError) as problem:
        status = problem.status if isinstance(problem, QueryError) else 400
        return _page(visit, stored, text, status=status, problem=problem)
    if download in _DOWNLOADS:
        name = f"{stored.name if stored else 'query'}.{_EXTENSIONS.get(download, download)}"
        return attachment(answer.body, name, answer.media_type)
    return await run_in_threadpool(lambda: _page(visit, stored, text, table=_table(answer, visit)))


def _values(visit: Visit, stored: StoredQuery) -> dict[str, str]:
    return {name: visit.text(f"p.{name}") or default for name, default in stored.defaults.items()}


def _page(
    visit: Visit, stored: StoredQuery | None, text: str, *, status: int = 200, **outcome: object
) -> Response:
    queries = stored_queries().items()
    titles = {name: in_language(each.titles, visit.lang, "en") or name for name, each in queries}
    return visit.page(
        "query.html",
        status=status,
        titles=dict(sorted(titles.items(), key=lambda item: fold(item[1]))),
        stored=stored,
        values=_values(visit, stored) if stored else {},
        text=text,
        starter=_STARTER,
        prefixes=list(PREFIXES),
        is_linkable=len(text) <= MAX_LINKED_TEXT,
        **outcome,
    )


def _table(answer: Answer, visit: Visit) -> ShownTable:
    stream, lines = io.BytesIO(answer.body), answer.body.count(b"\n")
    if answer.media_type == ox.RdfFormat.N_TRIPLES.media_type:
        triples = islice(ox.parse(stream, ox.RdfFormat.N_TRIPLES, lenient=True), MAX_ROWS)
        rows = _cells([list(quad.triple) for quad in triples], visit)
        return ShownTable(_TRIPLE_COLUMNS, rows, lines, is_graph=True)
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
