"""Dereferencing, with content negotiation, and the VoID description."""

from dataclasses import dataclass
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import NamedNode, Triple

from kg.core.namespaces import BNF_ARK
from kg.core.snapshot import Snapshot
from kg.services.concepts.dataset import FOAF, VOID, dataset_node, void_description
from kg.services.concepts.document import document
from kg.services.concepts.identity import final_successor, locate
from kg.web.context import CurrentSite, CurrentSnapshot, Site, served_for, site_for
from kg.web.parameters import MAX_TEXT, NOT_FOUND, Problem, Responses, Uri
from kg.web.representations import (
    HTML,
    MEDIA_TYPES,
    SYNTAXES,
    VARY,
    RdfName,
    chosen_type,
    rdf_response,
    resource_route,
    revalidated,
)
from kg.web.turns import in_turn

router = APIRouter(tags=["linked data"], default_response_class=Response)

# HTML comes after the four syntaxes: a browser asks for it by name, a program says */*.
_OFFERED = list(dict.fromkeys([*MEDIA_TYPES.values(), *SYNTAXES]))
_RESPONSES: Responses = {
    **NOT_FOUND,
    200: {"content": {media_type: {} for media_type in _OFFERED}},
    301: {"description": "The concept was merged: its successor is at `Location`."},
    304: {"description": "The ETag in `If-None-Match` still holds."},
    406: {"model": Problem, "description": "No acceptable media type."},
}


@dataclass(frozen=True, slots=True)
class WantedDocument:
    format: str | None
    inferred: bool
    follow: bool


async def _wanted(
    format: Annotated[
        RdfName | Literal["html"] | None, Query(description="Overrides Accept.")
    ] = None,
    inferred: Annotated[bool, Query(description="Add inferred codes and their reasons.")] = False,
    follow: Annotated[bool, Query(description="Redirect from a merged concept.")] = True,
) -> WantedDocument:
    return WantedDocument(format, inferred, follow)


WantedOptions = Annotated[WantedDocument, Depends(_wanted)]


@router.get("/resource", responses=_RESPONSES)
async def resource(request: Request, uri: Uri, wanted: WantedOptions) -> Response:
    """The description of any resource in the graph."""
    snapshot = served_for(request).snapshot
    return await in_turn(snapshot, lambda: _dereference(request, snapshot, uri, wanted))


@router.get("/ark:/12148/{name}", responses=_RESPONSES)
@router.get("/ark:12148/{name}", include_in_schema=False)
async def ark(
    request: Request,
    snapshot: CurrentSnapshot,
    name: Annotated[str, Path(max_length=MAX_TEXT, examples=["cb13318792n"])],
    wanted: WantedOptions,
) -> Response:
    """The description of the concept that has this BnF ARK."""
    iri = BNF_ARK + name
    return await in_turn(snapshot, lambda: _dereference(request, snapshot, iri, wanted))


@router.get("/.well-known/void", responses={200: {"content": {name: {} for name in SYNTAXES}}})
def void(
    request: Request, snapshot: CurrentSnapshot, site: CurrentSite, format: RdfName | None = None
) -> Response:
    """The dataset, described in VoID."""
    media_type = chosen_type(request, list(SYNTAXES), format)
    return revalidated(request, rdf_response(void_description(snapshot, site.base), media_type))


def _dereference(
    request: Request, snapshot: Snapshot, iri: str, wanted: WantedDocument
) -> Response:
    site = site_for(request)
    if wanted.follow and (successor := final_successor(snapshot, iri)):
        return _moved(request, site, successor)
    if not (located := locate(snapshot, iri)):
        raise HTTPException(404, f"nothing is known of {iri}", VARY)
    graph, node = located
    address = site.url(resource_route(node.value))
    media_type = chosen_type(request, _OFFERED, wanted.format)
    if media_type == HTML:
        from kg.web.pages.concept import concept_page

        response = concept_page(request, snapshot, node.value)
    else:
        triples = document(snapshot, graph, node, inferred=wanted.inferred)
        triples.append(Triple(NamedNode(address), FOAF.primaryTopic, node))
        triples.append(Triple(NamedNode(address), VOID.inDataset, dataset_node(site.base)))
        response = rdf_response(triples, media_type)
    response.headers["Link"] = ", ".join(
        f'<{address}&format={name}>; rel="alternate"; type="{other}"'
        for name, other in MEDIA_TYPES.items()
        if other != media_type
    )
    return revalidated(request, response)


def _moved(request: Request, site: Site, successor: str) -> Response:
    kept = {name: value for name, value in request.query_params.items() if name != "uri"}
    location = "&".join(filter(None, [site.url(resource_route(successor)), urlencode(kept)]))
    # A later load may undo the merge, and browsers would otherwise keep a 301 for ever.
    return RedirectResponse(location, 301, {"Cache-Control": "no-cache"})
