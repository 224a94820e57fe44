"""The SPARQL 1.1 query endpoint, and the list of stored queries."""

from http import HTTPStatus
from typing import Literal
from urllib.parse import urlencode

import pyoxigraph as ox
from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.translation import _
from kg.services.sparql.formats import GRAPH_FORMATS, TABLE_FORMATS
from kg.services.sparql.query import QueryError
from kg.services.sparql.stored import StoredQuery, as_typed, stored_queries
from kg.web.context import CurrentSite, Site, site_for
from kg.web.negotiation import negotiate
from kg.web.protocol import DIRECT, FORM, answer_while_client_waits, read_job, read_parameters

router = APIRouter(tags=["SPARQL"])

_FORMATS = (*TABLE_FORMATS, *GRAPH_FORMATS)
_HEADERS = {"Vary": "Accept", "X-Content-Type-Options": "nosniff"}
_TYPES: dict[type, Literal["string", "integer"]] = {str: "string", int: "integer"}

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
    return Response(answer.body, media_type=answer.media_type, headers=_HEADERS)


def _description(site: Site, accept: str) -> Response:
    syntaxes = [each.syntax for each in GRAPH_FORMATS]
    media_type = negotiate(accept, [*syntaxes, "text/html"])
    if media_type == "text/html":
        return RedirectResponse(site.path("/query"), HTTPStatus.SEE_OTHER, _HEADERS)
    if media_type is None:
        raise QueryError(_("The request has no `query` parameter."))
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


class QueryParameter(BaseModel):
    name: str
    type: Literal["string", "integer", "iri"]
    default: str


class QueryItem(BaseModel):
    name: str
    title: dict[str, str] = Field(description="By language: fr and en.")
    parameters: list[QueryParameter]
    query: str = Field(description="SPARQL, with a value in place of each parameter.")
    url: str = Field(description="Runs the query.")


class QueryList(BaseModel):
    queries: list[QueryItem]


@router.get("/api/queries")
async def list_queries(site: CurrentSite) -> QueryList:
    """Every stored query, with its default values."""
    return QueryList(queries=[_item(stored, {}, site) for stored in stored_queries().values()])


@router.get(
    "/api/queries/{name}",
    responses={400: {"description": "A bad parameter."}, 404: {"description": "No such query."}},
)
async def get_query(name: str, request: Request, site: CurrentSite) -> QueryItem:
    """One stored query. Give its parameters in the URL, as in `?code=780`."""
    stored = stored_queries().get(name)
    if stored is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, _("No stored query has this name."))
    return _item(stored, dict(request.query_params), site)


def _item(stored: StoredQuery, typed: dict[str, str], site: Site) -> QueryItem:
    text = stored.text(**typed)
    return QueryItem(
        name=stored.name,
        title=dict(stored.titles),
        parameters=[
            QueryParameter(name=name, type=_TYPES.get(type(value), "iri"), default=as_typed(value))
            for name, value in stored.parameters.items()
        ],
        query=text,
        url=site.url("/sparql?" + urlencode({"query": text})),
    )
