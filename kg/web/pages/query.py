"""The SPARQL page. Its queries run in the same limited workers as those of /sparql."""

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from kg.core.errors import InputError
from kg.core.namespaces import PREFIXES
from kg.core.text import fold
from kg.services.sparql.query import QueryError
from kg.services.sparql.stored import StoredQuery, stored_queries
from kg.services.sparql.worker import Answer
from kg.web.pages.results import SHOWN_AS, read_table
from kg.web.pages.visit import MAX_LINKED_TEXT, CurrentVisit, FormError, Visit, attachment
from kg.web.protocol import answer_while_client_waits, read_job

router = APIRouter()

_EXTENSIONS = {
    "spreadsheet": "csv",
    "csv": "csv",
    "tsv": "tsv",
    "json": "json",
    "xml": "xml",
    "turtle": "ttl",
    "ntriples": "nt",
    "rdfxml": "rdf",
    "jsonld": "jsonld",
}
_CLIENT_LEFT = 499
_STARTER = """SELECT ?label ?code ?heading WHERE {
  ?heading kg:label ?label ; kg:code ?code .
}
LIMIT 20"""


@router.api_route("/query", methods=["GET", "POST"])
async def query_page(visit: CurrentVisit) -> Response:
    """Runs `query`, or else the `stored` query with its parameters `p.NAME`."""
    stored = stored_queries().get(visit.text("stored"))
    text = visit.fields.get("query", "")
    try:
        if not text.strip():
            text = _stored_text(visit, stored)
        if not text:
            return _page(visit, stored, text)
        download = visit.text("download")
        formats = [download] if download in _EXTENSIONS else list(SHOWN_AS)
        job = read_job({"query": [text], "format": formats}, None)
        answer = await answer_while_client_waits(visit.request, job)
    except QueryError as problem:
        return _page(visit, stored, text, status=problem.status, problem=problem)
    except (InputError, FormError) as problem:
        return _page(visit, stored, text, status=400, problem=problem)
    if answer is None:
        return Response(status_code=_CLIENT_LEFT)
    if download in _EXTENSIONS:
        name = f"{stored.name if stored else 'query'}.{_EXTENSIONS[download]}"
        return attachment(answer.body, name, answer.media_type)
    return await run_in_threadpool(_result_page, visit, stored, text, answer)


def _stored_text(visit: Visit, stored: StoredQuery | None) -> str:
    if stored:
        return stored.text(**_values(visit, stored))
    if name := visit.text("stored"):
        raise FormError(visit.say("query.unknown", name=name))
    return ""


def _values(visit: Visit, stored: StoredQuery) -> dict[str, str]:
    return {name: visit.text(f"p.{name}") or default for name, default in stored.defaults.items()}


def _result_page(visit: Visit, stored: StoredQuery | None, text: str, answer: Answer) -> Response:
    return _page(visit, stored, text, table=read_table(answer, visit))


def _page(
    visit: Visit, stored: StoredQuery | None, text: str, *, status: int = 200, **outcome: object
) -> Response:
    titles = {name: each.titles.get(visit.lang, name) for name, each in stored_queries().items()}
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
