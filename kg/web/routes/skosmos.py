"""The routes of Skosmos's REST API that cataloguing clients call."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import JsonValue, RootModel
from pyoxigraph import RdfFormat

from kg.core.snapshot import Snapshot
from kg.core.translation import _, primary_language
from kg.services.concepts.document import document
from kg.services.concepts.identity import find_concept, locate
from kg.services.search import listing
from kg.services.skosmos import concepts, messages, searching
from kg.store.index.entries import IndexEntry
from kg.web.context import CurrentSnapshot
from kg.web.parameters import MAX_TEXT, Callback, Uri
from kg.web.replies import JSONP, NOT_FOUND, Responses, reply, unknown
from kg.web.representations import SYNTAXES, chosen_type, not_acceptable, rdf_response, revalidated

router = APIRouter(prefix="/rest/v1", tags=["Skosmos"], responses=JSONP | NOT_FOUND)

Tag = Annotated[str, Query(max_length=35, description="A language tag.")]
# RDF/XML is Skosmos's default.
_OFFERED = sorted(SYNTAXES, key=lambda name: name != "application/rdf+xml")
_RDF: Responses = {200: {"content": {name: {} for name in _OFFERED}}}


class _Search(searching.Search):
    callback: Callback = None


async def _vocabulary(
    snapshot: CurrentSnapshot, vocid: Annotated[str, Path(examples=["rameau"])]
) -> str:
    if vocid not in listing.vocabularies(snapshot):
        detail = _("no vocabulary is called {name}; see /rest/v1/vocabularies", name=vocid)
        raise HTTPException(404, detail)
    return vocid


async def _language(lang: Tag = "") -> str:
    return primary_language(lang) or "fr"


VocabularyName = Annotated[str, Depends(_vocabulary)]
SkosmosLanguage = Annotated[str, Depends(_language)]
_IN_VOCABULARY = [Depends(_vocabulary)]


@router.get("/vocabularies", response_model=messages.Vocabularies)
def vocabularies(
    snapshot: CurrentSnapshot, lang: SkosmosLanguage, callback: Callback = None
) -> Response:
    context, listed = messages.context(lang), concepts.vocabularies(snapshot, lang)
    return reply(messages.Vocabularies(context=context, vocabularies=listed), callback)


@router.get("/{vocid}/", response_model=messages.VocabularyInfo)
def vocabulary(
    snapshot: CurrentSnapshot,
    name: VocabularyName,
    lang: SkosmosLanguage,
    callback: Callback = None,
) -> Response:
    return reply(concepts.vocabulary_info(snapshot, name, lang), callback)


@router.get("/search", response_model=messages.SearchReply)
def search_everywhere(snapshot: CurrentSnapshot, asked: Annotated[_Search, Query()]) -> Response:
    context = messages.context(primary_language(asked.labellang or asked.lang))
    results = searching.search(snapshot, asked)
    return reply(messages.SearchReply(context=context, results=results), asked.callback)


@router.get("/{vocid}/search", response_model=messages.SearchReply)
def search_vocabulary(
    snapshot: CurrentSnapshot, name: VocabularyName, asked: Annotated[_Search, Query()]
) -> Response:
    return search_everywhere(snapshot, asked.model_copy(update={"vocab": name}))


@router.get("/{vocid}/lookup", response_model=messages.Lookup)
def lookup(
    snapshot: CurrentSnapshot,
    name: VocabularyName,
    label: Annotated[str, Query(max_length=MAX_TEXT, examples=["Musique"])],
    lang: Tag = "",
    callback: Callback = None,
) -> Response:
    lang = primary_language(lang)
    if not (found := searching.lookup(snapshot, name, label, lang)):
        raise HTTPException(404, _("no concept is called {label}", label=label))
    return reply(messages.Lookup(context=messages.context(lang), result=found), callback)


@router.get("/label", response_model=messages.LabelsReply)
@router.get("/{vocid}/label", response_model=messages.LabelsReply, dependencies=_IN_VOCABULARY)
def label(
    snapshot: CurrentSnapshot, uri: Uri, lang: SkosmosLanguage, callback: Callback = None
) -> Response:
    return reply(concepts.labels(snapshot, _concept(snapshot, uri), lang), callback)


@router.get("/{vocid}/broader", response_model=messages.Neighbours, dependencies=_IN_VOCABULARY)
@router.get("/{vocid}/narrower", response_model=messages.Neighbours, dependencies=_IN_VOCABULARY)
@router.get("/{vocid}/related", response_model=messages.Neighbours, dependencies=_IN_VOCABULARY)
def neighbours(
    request: Request,
    snapshot: CurrentSnapshot,
    uri: Uri,
    lang: SkosmosLanguage,
    callback: Callback = None,
) -> Response:
    relation = request.scope["path"].rpartition("/")[2].strip()
    concept = _concept(snapshot, uri)
    found = messages.Neighbours(context=messages.context(lang), uri=concept.id)
    setattr(found, relation, concepts.links(snapshot, concept.id, relation, lang))
    return reply(found, callback)


@router.get("/data", responses=_RDF)
@router.get("/{vocid}/data", responses=_RDF, dependencies=_IN_VOCABULARY)
def data(
    request: Request,
    snapshot: CurrentSnapshot,
    uri: Uri,
    format: Annotated[str, Query(max_length=100, description="A media type.")] = "",
    callback: Callback = None,
) -> Response:
    # An unescaped + arrives as a space, as in format=application/ld+json.
    media_type = format.replace(" ", "+") or chosen_type(request, _OFFERED)
    if media_type not in SYNTAXES:
        raise not_acceptable(_OFFERED)
    if not (located := locate(snapshot, uri)):
        raise unknown(uri)
    triples = document(snapshot, *located)
    if callback:
        return reply(RootModel[JsonValue](concepts.compacted(triples)), callback)
    if SYNTAXES[media_type] == RdfFormat.JSON_LD:
        compacted = JSONResponse(concepts.compacted(triples), media_type=media_type)
        return revalidated(request, compacted)
    return revalidated(request, rdf_response(triples, media_type))


def _concept(snapshot: Snapshot, uri: str) -> IndexEntry:
    if concept := find_concept(snapshot, uri):
        return concept
    raise HTTPException(404, _("no concept has the IRI {iri}", iri=uri))
