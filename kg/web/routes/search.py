"""Search, and the A–Z list of headings."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import StringConstraints

from kg.services.search import finder, listing
from kg.store.index.entries import ConceptKind, Page, Results, Scope
from kg.web.context import CurrentSnapshot
from kg.web.parameters import MAX_TEXT, LangParameter, Limit, Offset
from kg.web.turns import in_turn

router = APIRouter(prefix="/api", tags=["concepts"])
CACHES = (listing.count_headings,)

DomainCode = Annotated[str, StringConstraints(pattern=r"^[0-9]{3}$")]
ShortName = Annotated[str, StringConstraints(max_length=200)]


@router.get("/search")
async def search(
    snapshot: CurrentSnapshot,
    q: Annotated[str, Query(max_length=MAX_TEXT, examples=["musique"])],
    domain: Annotated[tuple[DomainCode, ...], Query(max_length=100)] = (),
    kind: Annotated[tuple[ConceptKind, ...], Query(max_length=100)] = (),
    vocabulary: Annotated[tuple[ShortName, ...], Query(max_length=100)] = (),
    lang: LangParameter = "fr",
    limit: Annotated[int, Query(ge=1, le=200)] = 20,
    offset: Annotated[int, Query(ge=0, le=2_000)] = 0,
) -> Results:
    """Find concepts by label, variant, identifier or notation. Exact matches come first."""
    scope = Scope(domains=domain, kinds=kind, vocabularies=vocabulary)
    return await in_turn(
        snapshot,
        lambda: finder.search(snapshot, q, scope=scope, lang=lang, limit=limit, offset=offset),
    )


@router.get("/headings")
def headings(
    snapshot: CurrentSnapshot,
    letter: Annotated[str | None, Query(pattern=r"^([A-Za-z#]|0-9)$")] = None,
    domain: DomainCode | None = None,
    kind: ConceptKind | None = None,
    lang: LangParameter = "fr",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page:
    """The headings in use, in French order."""
    return listing.headings(
        snapshot, letter=letter, domain=domain, kind=kind, lang=lang, limit=limit, offset=offset
    )
