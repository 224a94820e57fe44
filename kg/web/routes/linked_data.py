"""The description of each IRI, in the syntax that the client accepts, and of the dataset in VoID.

The project's own IRIs also answer at their paths on this server, such as `/domain/780`.
"""

from typing import Annotated, Literal
from urllib.parse import unquote, urlencode

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field
from pyoxigraph import NamedNode, Triple
from starlette.convertors import PathConvertor, register_url_convertor

from kg.core.namespaces import BASE, BNF_ARK, mint
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.services.concepts.dataset import FOAF, VOID, dataset_node, void_description
from kg.services.concepts.document import document
from kg.services.concepts.identity import final_successor, locate, successors
from kg.web.context import CurrentSite, CurrentSnapshot, served_for, site_for
from kg.web.pages.concept import concept_page
from kg.web.parameters import MAX_TEXT, Uri
from kg.web.replies import NOT_FOUND, Problem, Responses, unknown
from kg.web.representations import SYNTAXES, VARY, chosen_type, rdf_response, revalidated
from kg.web.turns import in_turn

router = APIRouter(tags=["linked data"], default_response_class=Response)
LAST = True  # `minted` takes whatever path the other routes leave.

HTML = "text/html"
RdfName = Literal["turtle", "rdfxml", "ntriples", "jsonld"]
MEDIA_TYPES = {
    "turtle": "text/turtle",
    "rdfxml": "application/rdf+xml",
    "ntriples": "application/n-triples",
    "jsonld": "application/ld+json",
    "html": HTML,
}
# RDF comes before HTML, because a browser asks for HTML by name, while a program sends */*.
_OFFERED = list(dict.fromkeys([*MEDIA_TYPES.values(), *SYNTAXES]))
_RESPONSES: Responses = {
    **NOT_FOUND,
    200: {"content": {media_type: {} for media_type in _OFFERED}},
    301: {"description": "The concept was merged: its successor is at `Location`."},
    304: {"description": "The ETag in `If-None-Match` still holds."},
    406: {"model": Problem, "description": "No acceptable media type."},
}


class WantedDocument(BaseModel):
    format: RdfName | Literal["html"] | None = Field(None, description="Overrides Accept.")
    inferred: bool = Field(False, description="Add inferred codes and their reasons.")
    follow: bool = Field(True, description="Redirect from a merged concept.")


class _Named(BaseModel):
    uri: Uri


class WantedResource(WantedDocument, _Named):
    """The query parameters of `/resource`. The order of its bases puts `uri` first in OpenAPI."""


@router.get("/resource", responses=_RESPONSES)
async def resource(request: Request, wanted: Annotated[WantedResource, Query()]) -> Response:
    """The description of any resource in the graph."""
    snapshot = served_for(request).snapshot
    return await in_turn(snapshot, lambda: _dereference(request, snapshot, wanted))


@router.get("/ark:/12148/{name}", responses=_RESPONSES)
@router.get("/ark:12148/{name}", include_in_schema=False)
async def ark(
    request: Request,
    name: Annotated[str, Path(max_length=MAX_TEXT, examples=["cb13318792n"])],
    wanted: Annotated[WantedDocument, Query()],
) -> Response:
    """The description of the concept that has this BnF ARK."""
    return await resource(request, WantedResource(uri=BNF_ARK + name, **wanted.model_dump()))


@router.get("/.well-known/void", responses={200: {"content": {name: {} for name in SYNTAXES}}})
def void(
    request: Request, snapshot: CurrentSnapshot, site: CurrentSite, format: RdfName | None = None
) -> Response:
    """The dataset, described in VoID."""
    media_type = MEDIA_TYPES[format] if format else chosen_type(request, list(SYNTAXES))
    return revalidated(request, rdf_response(void_description(snapshot, site.base), media_type))


def _dereference(request: Request, snapshot: Snapshot, wanted: WantedResource) -> Response:
    site, iri = site_for(request), wanted.uri
    if wanted.follow and (successor := final_successor(snapshot, iri)):
        kept = urlencode([pair for pair in request.query_params.items() if pair[0] != "uri"])
        # A later load may undo the merge, and browsers would otherwise keep a 301 for ever.
        return RedirectResponse(site.resource(successor, kept), 301, {"Cache-Control": "no-cache"})
    if not (located := locate(snapshot, iri)):
        raise unknown(iri, VARY)
    graph, node = located
    address = site.resource(node.value)
    media_type = MEDIA_TYPES[wanted.format] if wanted.format else chosen_type(request, _OFFERED)
    if media_type == HTML:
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


class _MintedPath(PathConvertor):
    regex = r"def/|(?!api/|rest/|reconcile/)[a-z][a-z-]*/.+"


register_url_convertor("minted", _MintedPath())


@router.get("/{path:minted}", include_in_schema=False)
def minted(request: Request, snapshot: CurrentSnapshot, site: CurrentSite, path: str) -> Response:
    """The path names a thing and not a document, so a 303 leads to the document about it."""
    for iri in _readings(request, path):
        if locate(snapshot, iri) or successors(snapshot, iri):
            return RedirectResponse(site.resource(iri, str(request.query_params)), 303, VARY)
    raise HTTPException(404, _("nothing is at /{path}", path=path))


def _readings(request: Request, path: str) -> list[str]:
    """The IRIs that a path may stand for, since clients and proxies escape as they please."""
    segments = path.split("/")
    raw = (request.scope.get("raw_path") or b"").decode(errors="replace").split("/")
    # Only the raw path tells a slash within a notation from one between segments.
    tails = ([unquote(segment) for segment in raw[start:]] for start in range(len(raw)))
    as_sent = next((tail for tail in tails if "/".join(tail) == path), segments)
    unescaped_slash = mint(segments[0], "/".join(segments[1:]))
    return list(dict.fromkeys([mint(*as_sent).value, BASE + path, unescaped_slash.value]))
