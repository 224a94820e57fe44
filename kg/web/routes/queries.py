"""The stored queries."""

from http import HTTPStatus
from typing import Literal
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Request
from pydantic import BaseModel, Field

from kg.services.sparql.stored import StoredQuery, as_typed, stored_queries
from kg.web.context import CurrentSite, Site

router = APIRouter(prefix="/api/queries", tags=["SPARQL"])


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


@router.get("")
async def list_queries(site: CurrentSite) -> QueryList:
    """Every stored query, with its default values."""
    return QueryList(queries=[_item(stored, {}, site) for stored in stored_queries().values()])


@router.get(
    "/{name}",
    responses={400: {"description": "A bad parameter."}, 404: {"description": "No such query."}},
)
async def get_query(name: str, request: Request, site: CurrentSite) -> QueryItem:
    """One stored query. Give its parameters in the URL, as in `?code=780`."""
    stored = stored_queries().get(name)
    if stored is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, "No stored query has this name.")
    return _item(stored, dict(request.query_params), site)


def _item(stored: StoredQuery, typed: dict[str, str], site: Site) -> QueryItem:
    text = stored.text(**typed)
    return QueryItem(
        name=stored.name,
        title=dict(stored.titles),
        parameters=[
            QueryParameter(name=name, type=_type_of(default), default=as_typed(default))
            for name, default in stored.parameters.items()
        ],
        query=text,
        url=site.url("/sparql?" + urlencode({"query": text})),
    )


def _type_of(value: object) -> Literal["string", "integer", "iri"]:
    if isinstance(value, str):
        return "string"
    return "integer" if isinstance(value, int) else "iri"
