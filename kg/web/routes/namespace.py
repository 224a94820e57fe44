"""The project's own IRIs, at the same paths on this server: `/def/code`, `/domain/780`."""

from urllib.parse import unquote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.convertors import PathConvertor, register_url_convertor

from kg.core.namespaces import BASE, mint
from kg.services.concepts.identity import locate, successors
from kg.web.context import CurrentSite, CurrentSnapshot
from kg.web.representations import VARY, resource_route

router = APIRouter()
LAST = True  # it takes whatever path the other routes leave


class _MintedPath(PathConvertor):
    regex = r"def/|(?!api/|rest/|reconcile/)[a-z][a-z-]*/.+"


register_url_convertor("minted", _MintedPath())


@router.get("/{path:minted}", include_in_schema=False)
def minted(request: Request, snapshot: CurrentSnapshot, site: CurrentSite, path: str) -> Response:
    """The path names a thing, not a document: 303 leads to the document about it."""
    for iri in _readings(request, path):
        if locate(snapshot, iri) or successors(snapshot, iri):
            options = str(request.query_params)
            location = "&".join(filter(None, [site.url(resource_route(iri)), options]))
            return RedirectResponse(location, 303, VARY)
    raise HTTPException(404, f"nothing is at /{path}")


def _readings(request: Request, path: str) -> list[str]:
    """The IRIs that a path may stand for, since clients and proxies escape as they please."""
    segments = path.split("/")
    raw = (request.scope.get("raw_path") or b"").decode(errors="replace").split("/")
    # Only the raw path tells a slash within a notation from one between segments.
    tails = ([unquote(segment) for segment in raw[start:]] for start in range(len(raw)))
    as_sent = next((tail for tail in tails if "/".join(tail) == path), segments)
    unescaped_slash = mint(segments[0], "/".join(segments[1:]))
    return list(dict.fromkeys([mint(*as_sent).value, BASE + path, unescaped_slash.value]))
