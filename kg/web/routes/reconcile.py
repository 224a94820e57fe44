"""The Reconciliation Service API, version 0.2, for OpenRefine."""

from typing import Annotated, TypeVar

from fastapi import APIRouter, Depends, Form, Query, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader
from pydantic import BaseModel, ValidationError

from kg.core.errors import InputError
from kg.core.snapshot import Snapshot
from kg.core.translation import Language, _, catalogue
from kg.services.concepts.view import concept_view
from kg.services.reconciliation import messages, service
from kg.web.context import CurrentSite, CurrentSnapshot, Site
from kg.web.failures import fault_cause
from kg.web.negotiation import accepted_language
from kg.web.parameters import MAX_IRI, MAX_TEXT, Callback
from kg.web.replies import JSONP, NOT_FOUND, Problem, Responses, reply, unknown

router = APIRouter(prefix="/reconcile", tags=["reconciliation"], responses=JSONP)

Model = TypeVar("Model", bound=BaseModel)
ShortText = Annotated[str, Query(max_length=MAX_TEXT)]
Id = Annotated[str, Query(max_length=MAX_IRI, examples=["https://rameau-kg.example/domain/780"])]
Skip = Annotated[int, Query(ge=0, le=2_000)]

_REPLY = messages.Manifest | messages.Answers | messages.Extension
_REFUSED: Responses = {400: {"model": Problem}}
_EXAMPLE = '{"q0": {"query": "France -- Vie intellectuelle"}}'
_TEMPLATES = Environment(loader=PackageLoader("kg.services.reconciliation", "."), autoescape=True)


async def _language(request: Request) -> Language:
    return accepted_language(request, "en")


Lang = Annotated[Language, Depends(_language)]


@router.get("", response_model=_REPLY, responses=_REFUSED)
@router.get("/", include_in_schema=False)
def reconcile_by_get(
    snapshot: CurrentSnapshot,
    site: CurrentSite,
    lang: Lang,
    queries: Annotated[str | None, Query(examples=[_EXAMPLE])] = None,
    extend: str | None = None,
    callback: Callback = None,
) -> Response:
    """Match a batch of `queries`, or `extend` matched rows. With neither, the manifest."""
    return reply(_serve(snapshot, site, queries, extend, lang), callback)


@router.post("", response_model=_REPLY, responses=_REFUSED)
@router.post("/", include_in_schema=False)
def reconcile_by_post(
    snapshot: CurrentSnapshot,
    site: CurrentSite,
    lang: Lang,
    queries: Annotated[str | None, Form(examples=[_EXAMPLE])] = None,
    extend: Annotated[str | None, Form()] = None,
    callback: Callback = None,
) -> Response:
    """The same, from a form, which is how OpenRefine sends batches."""
    if queries is None and extend is None:
        raise InputError("", _("send `queries` or `extend` as a form field that holds JSON"))
    return reply(_serve(snapshot, site, queries, extend, lang), callback)


@router.get("/suggest/entity", response_model=messages.Suggestions)
def suggest_entity(
    snapshot: CurrentSnapshot,
    lang: Lang,
    prefix: ShortText = "",
    type: ShortText = "",
    cursor: Skip = 0,
    callback: Callback = None,
) -> Response:
    return reply(service.suggest_entities(snapshot, prefix, type, cursor, lang), callback)


@router.get("/suggest/type", response_model=messages.Suggestions)
def suggest_type(
    lang: Lang, prefix: ShortText = "", cursor: Skip = 0, callback: Callback = None
) -> Response:
    return reply(service.suggest_among(service.types(lang).values(), prefix, cursor), callback)


@router.get("/suggest/property", response_model=messages.Suggestions)
def suggest_property(
    lang: Lang, prefix: ShortText = "", cursor: Skip = 0, callback: Callback = None
) -> Response:
    return reply(service.suggest_among(service.properties(lang), prefix, cursor), callback)


@router.get("/properties", response_model=messages.PropertyProposal)
def propose_properties(
    lang: Lang,
    type: ShortText = "",
    limit: Annotated[int | None, Query(ge=0)] = None,
    callback: Callback = None,
) -> Response:
    """The columns that `extend` can add."""
    listed = service.properties(lang)[: limit or None]
    return reply(messages.PropertyProposal(type=type, limit=limit, properties=listed), callback)


@router.get("/preview", response_class=HTMLResponse, responses=NOT_FOUND)
def preview(snapshot: CurrentSnapshot, site: CurrentSite, lang: Lang, id: Id) -> str:
    """A small page about a candidate, for an iframe."""
    return _card(snapshot, site, id, lang, whole_page=True)


@router.get("/flyout", response_model=messages.Flyout, responses=NOT_FOUND)
def flyout(
    snapshot: CurrentSnapshot, site: CurrentSite, lang: Lang, id: Id, callback: Callback = None
) -> Response:
    """The same card, beside a suggestion."""
    return reply(
        messages.Flyout(id=id, html=_card(snapshot, site, id, lang, whole_page=False)), callback
    )


def _serve(
    snapshot: Snapshot, site: Site, queries: str | None, extend: str | None, lang: Language
) -> BaseModel:
    if queries is not None:
        return service.answer(snapshot, _parsed(messages.Queries, "queries", queries), lang)
    if extend is not None:
        return service.extend(snapshot, _parsed(messages.ExtensionQuery, "extend", extend), lang)
    return service.manifest(site.base, lang)


def _parsed(model: type[Model], name: str, text: str) -> Model:
    try:
        return model.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(name, fault_cause(first), ".".join(map(str, first["loc"][:3]))) from None


def _card(snapshot: Snapshot, site: Site, iri: str, lang: Language, *, whole_page: bool) -> str:
    if not (concept := concept_view(snapshot, iri, limit=1)):
        raise unknown(iri)
    return (
        _TEMPLATES.get_template("preview.html")
        .render(
            concept=concept,
            kind=service.kind_word(concept.kind, lang),
            address=site.resource(concept.id),
            whole_page=whole_page,
            lang=lang,
            _=catalogue(lang).gettext,
        )
        .strip()
    )
