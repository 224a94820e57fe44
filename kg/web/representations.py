"""Serving one resource in several syntaxes: choosing one, writing it, and giving it an ETag."""

import hashlib
from collections.abc import Iterable, Sequence

from fastapi import HTTPException, Request, Response
from pyoxigraph import RdfFormat, Triple, serialize

from kg.core.namespaces import PREFIXES
from kg.core.text import printable
from kg.core.translation import _
from kg.services.concepts.dataset import FOAF, VOID
from kg.web.negotiation import negotiate

SYNTAXES = {
    "text/turtle": RdfFormat.TURTLE,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/ld+json": RdfFormat.JSON_LD,
    # Older clients, and those that are not made for RDF, ask for these.
    "application/json": RdfFormat.JSON_LD,
    "application/xml": RdfFormat.RDF_XML,
    "application/x-turtle": RdfFormat.TURTLE,
    "text/plain": RdfFormat.N_TRIPLES,
}
VARY = {"Vary": "Accept"}

_PREFIXES = PREFIXES | {"foaf": FOAF.iri, "void": VOID.iri}


def chosen_type(request: Request, offered: Sequence[str]) -> str:
    """The offered media type that the client prefers."""
    if chosen := negotiate(request.headers.get("accept"), offered):
        return chosen
    raise not_acceptable(offered)


def not_acceptable(offered: Sequence[str]) -> HTTPException:
    return HTTPException(406, _("this is available as {types}", types=", ".join(offered)), VARY)


def rdf_response(triples: Iterable[Triple], media_type: str) -> Response:
    syntax = SYNTAXES[media_type]
    body = serialize(triples, format=syntax, prefixes=_PREFIXES)
    assert body is not None
    if syntax == RdfFormat.RDF_XML:
        # XML cannot hold control characters, and a single one would spoil the whole document.
        body = printable(body.decode()).encode()
    return Response(body, media_type=media_type)


def revalidated(request: Request, response: Response) -> Response:
    """`response` with an ETag made from its content, or 304 if the client has that content."""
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
