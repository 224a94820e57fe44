"""A concept, its hierarchy and its codes, and the domains."""

from dataclasses import dataclass

from fastapi import APIRouter, HTTPException

from kg.core.snapshot import Snapshot
from kg.services.concepts import codes, hierarchy
from kg.services.concepts.identity import final_successor, find_concept
from kg.services.concepts.view import ConceptView, concept_view, describe
from kg.store.index.entries import IndexEntry, Page
from kg.web.context import CurrentSnapshot
from kg.web.parameters import NOT_FOUND, LangParameter, Limit, Offset, Uri
from kg.web.turns import in_turn

router = APIRouter(prefix="/api", tags=["concepts"])
CACHES = (codes.frame,)


@dataclass(frozen=True, slots=True)
class HierarchyReply:
    id: str
    label: str
    broader: list[IndexEntry]
    paths: list[list[IndexEntry]]
    more_paths: bool
    in_cycle: bool
    narrower: Page


@router.get("/concept", responses=NOT_FOUND)
async def concept(
    snapshot: CurrentSnapshot, uri: Uri, lang: LangParameter = "fr", limit: Limit = 100
) -> ConceptView:
    """A concept, domain, notation or term, with its first `limit` narrower terms."""

    def view() -> ConceptView:
        if found := concept_view(snapshot, uri, lang=lang, limit=limit):
            return found
        raise _unknown(snapshot, uri)

    return await in_turn(snapshot, view)


@router.get("/concept/hierarchy", responses=NOT_FOUND)
def concept_hierarchy(
    snapshot: CurrentSnapshot,
    uri: Uri,
    lang: LangParameter = "fr",
    limit: Limit = 100,
    offset: Offset = 0,
) -> HierarchyReply:
    """The paths to the top, and a page of narrower terms in French order."""
    if not (entry := find_concept(snapshot, uri, lang=lang)):
        raise _unknown(snapshot, uri)
    above = hierarchy.ancestry(snapshot, entry.id, lang=lang)
    below = hierarchy.narrower(snapshot, entry.id, lang=lang, limit=limit, offset=offset)
    return HierarchyReply(
        entry.id, entry.label, above.broader, above.paths, above.more_paths, above.in_cycle, below
    )


@router.get("/concept/codes", responses=NOT_FOUND)
def concept_codes(
    snapshot: CurrentSnapshot, uri: Uri, lang: LangParameter = "fr"
) -> codes.CodesView:
    """The recorded codes, and the inferred ones with their reasons."""
    if described := describe(snapshot, uri, lang):
        return codes.codes_in(snapshot, described[1], lang)
    raise _unknown(snapshot, uri)


@router.get("/domains")
def domains(snapshot: CurrentSnapshot, lang: LangParameter = "fr") -> list[codes.Domain]:
    """The frame of domain codes, with the number of headings that carry each."""
    return codes.domains(snapshot, lang=lang)


def _unknown(snapshot: Snapshot, uri: str) -> HTTPException:
    if successor := final_successor(snapshot, uri):
        return HTTPException(404, f"{uri} was merged into {successor}")
    return HTTPException(404, f"nothing is known of {uri}")
