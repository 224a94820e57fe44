"""The SPARQL 1.1 query endpoint."""

from http import HTTPStatus

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.services.sparql.formats import GRAPH_FORMATS, TABLE_FORMATS
from kg.services.sparql.query import QueryError
from kg.web.context import Site, site_for
from kg.web.negotiation import negotiate
from kg.web.protocol import DIRECT, FORM, answer_while_client_waits, read_job, read_parameters

router = APIRouter(tags=["SPARQL"])

_FORMATS = (*TABLE_FORMATS, *GRAPH_FORMATS)
_HEADERS = {"Vary": "Accept", "X-Content-Type-Options": "nosniff"}
_CLIENT_LEFT = 499

# The protocol forbids what FastAPI would let through (two queries, say), so the request is read
# by hand, and described here for OpenAPI.
_TEXT = {"type": "string"}
_QUERY = {"type": "string", "examples": ["ASK { ?concept a skos:Concept }"]}
_IRIS = {"type": "array", "items": _TEXT}
_FIELDS = {"query": _QUERY, "default-graph-uri": _IRIS, "named-graph-uri": _IRIS, "format": _TEXT}
_RESPONSES = {
    "200": {"description": "The result.", "content": {each.syntax: {} for each in _FORMATS}},
    "4XX": {"description": "The request or the query is refused; `detail` says why."},
    "503": {"description": "The query passed the time limit, or every worker is busy."},
}
_GET = {
    "parameters": [{"name": name, "in": "query", "schema": kind} for name, kind in _FIELDS.items()],
    "responses": _RESPONSES | {"303": {"description": "No query: a browser goes to the form."}},
}
_FORM_SCHEMA = {"type": "object", "properties": _FIELDS, "required": ["query"]}
_POST = {
    "requestBody": {
        "required": True,
        "content": {FORM: {"schema": _FORM_SCHEMA}, DIRECT: {"schema": _QUERY}},
    },
    "responses": _RESPONSES,
}


@router.get("/sparql", operation_id="sparql_get", response_class=Response, openapi_extra=_GET)
@router.post("/sparql", operation_id="sparql_post", response_class=Response, openapi_extra=_POST)
@router.api_route("/sparql/", methods=["GET", "POST"], include_in_schema=False)
async def sparql(request: Request) -> Response:
    """Answer a read-only SPARQL query. A GET without a query describes the service."""
    parameters = await read_parameters(request)
    accept = ",".join(request.headers.getlist("accept"))
    if request.method == "GET" and "query" not in parameters:
        return _description(site_for(request), accept)
    answer = await answer_while_client_waits(request, read_job(parameters, accept))
    if answer is None:
        return Response(status_code=_CLIENT_LEFT)
    return Response(answer.body, media_type=answer.media_type, headers=_HEADERS)


def _description(site: Site, accept: str) -> Response:
    syntaxes = [each.syntax for each in GRAPH_FORMATS]
    media_type = negotiate(accept, [*syntaxes, "text/html"])
    if media_type == "text/html":
        return RedirectResponse(site.path("/query"), HTTPStatus.SEE_OTHER, _HEADERS)
    if media_type is None:
        raise QueryError("The request has no `query` parameter.")
    endpoint = site.url("/sparql")
    triples = LocalGraph(ox.Store()).construct(
        knowledge.query("service-description"),
        endpoint=ox.NamedNode(endpoint),
        dataset=ox.NamedNode(endpoint + "#dataset"),
        graph=ox.NamedNode(endpoint + "#default-graph"),
        formats=[
            ox.NamedNode("http://www.w3.org/ns/formats/" + each.w3c_name)
            for each in _FORMATS
            if each.w3c_name
        ],
    )
    body = ox.serialize(
        sorted(set(triples), key=str), format=ox.RdfFormat.from_media_type(media_type)
    )
    return Response(body, media_type=media_type, headers=_HEADERS)
