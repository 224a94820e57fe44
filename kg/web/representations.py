"""One resource in several syntaxes: choosing, writing and revalidating."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal
from urllib.parse import quote

from fastapi import HTTPException, Request, Response
from pyoxigraph import RdfFormat, Triple, serialize

from kg.core.namespaces import PREFIXES
from kg.core.text import printable
from kg.services.concepts.dataset import FOAF, VOID
from kg.web.negotiation import negotiate

HTML = "text/html"
SYNTAXES = {
    "text/turtle": RdfFormat.TURTLE,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/ld+json": RdfFormat.JSON_LD,
    # What older and more general clients ask for.
    "application/json": RdfFormat.JSON_LD,
    "application/xml": RdfFormat.RDF_XML,
    "application/x-turtle": RdfFormat.TURTLE,
    "text/plain": RdfFormat.N_TRIPLES,
}
RdfName = Literal["turtle", "rdfxml", "ntriples", "jsonld"]
MEDIA_TYPES = {
    "turtle": "text/turtle",
    "rdfxml": "application/rdf+xml",
    "ntriples": "application/n-triples",
    "jsonld": "application/ld+json",
    "html": HTML,
}
VARY = {"Vary": "Accept"}

_PREFIXES = PREFIXES | {"foaf": FOAF.iri, "void": VOID.iri}


@lru_cache(maxsize=2_000)
def resource_route(iri: str) -> str:
    return f"/resource?uri={quote(iri, safe='')}"


def chosen_type(request: Request, offered: Sequence[str], name: str | None = None) -> str:
    """The media type that `name` stands for, or else the best that the client accepts."""
    if chosen := MEDIA_TYPES[name] if name else negotiate(request.headers.get("accept"), offered):
        return chosen
    raise HTTPException(406, f"this is available as {', '.join(offered)}", VARY)


def rdf_response(triples: Iterable[Triple], media_type: str) -> Response:
    syntax = SYNTAXES[media_type]
    body = serialize(triples, format=syntax, prefixes=_PREFIXES)
    assert body is not None
    if syntax == RdfFormat.RDF_XML:
        # XML cannot hold these characters at all, and one of them would spoil the document.
        body = printable(body.decode()).encode()
    return Response(body, media_type=media_type)


def revalidated(request: Request, response: Response) -> Response:
    """`response` with its ETag, or 304. The tag follows the content, so it outlives a reload."""
    response.headers.add_vary_header("Accept")
    if response.status_code != 200:
        return response
    content = response.headers["content-type"].encode() + bytes(response.body)
    tag = f'"{hashlib.blake2b(content, digest_size=12).hexdigest()}"'
    response.headers["ETag"] = tag
    response.headers.setdefault("Cache-Control", "no-cache")
    held = request.headers.get("if-none-match", "").split(",")
    if {tag, "*"}.isdisjoint(each.strip().removeprefix("W/") for each in held):
        return response
    kept = {name: response.headers[name] for name in ("ETag", "Vary", "Cache-Control")}
    return Response(status_code=304, headers=kept)
