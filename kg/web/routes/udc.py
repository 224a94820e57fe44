"""UDC and BHAP notations over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from kg.subjects.udc.build import NotationRequest, build_notation
from kg.subjects.udc.explain import explain
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.order import shelve
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.schedule import loaded_schedule
from kg.web.context import CurrentSnapshot
from kg.web.parameters import MAX_TEXT, LangParameter, Problem

MAX_NOTATIONS = 5_000
MAX_REPEATS = 10

CACHES = (loaded_schedule,)
router = APIRouter(
    prefix="/api/udc",
    tags=["udc"],
    responses={400: {"model": Problem, "description": "Unusable input."}},
)

UdcText = Annotated[str, Field(max_length=MAX_TEXT)]
Texts = Annotated[list[UdcText] | None, Query(max_length=MAX_REPEATS)]
Year = Annotated[int | None, Query(ge=-9999, le=9999)]


class UdcNotations(BaseModel):
    notations: list[UdcText] = Field(max_length=MAX_NOTATIONS)


class UdcPart(BaseModel):
    text: str
    kind: str
    caption: str


class UdcNotation(BaseModel):
    notation: str
    ok: bool
    caption: str
    parts: list[UdcPart] = Field(description="Their texts join to the notation.")
    error: str | None
    position: int | None = Field(description="The character at fault, counted from 1.")
    warnings: list[str]


class UdcBuilt(UdcNotation):
    notes: list[str]


@router.get("/parse")
def parse_udc_notation(
    snapshot: CurrentSnapshot,
    notation: Annotated[str, Query(max_length=MAX_TEXT, examples=['94(81)"18"'])],
    scheme: Scheme = Scheme.UDC,
    lang: LangParameter = "en",
) -> UdcNotation:
    """Take a notation apart and explain it. A bad one is answered with `ok` false."""
    explanation = explain(parse_notation(notation, scheme), snapshot.cached(loaded_schedule))
    return UdcNotation.model_validate(explanation.as_json(lang))


@router.post("/parse")
def parse_udc_notations(
    snapshot: CurrentSnapshot,
    body: UdcNotations,
    scheme: Scheme = Scheme.UDC,
    lang: LangParameter = "en",
) -> list[UdcNotation]:
    """Explain several notations. The answers come in the same order."""
    return [parse_udc_notation(snapshot, text, scheme, lang) for text in body.notations]


@router.post("/sort")
def sort_udc_notations(
    snapshot: CurrentSnapshot,
    body: UdcNotations,
    scheme: Scheme = Scheme.UDC,
    lang: LangParameter = "en",
) -> list[UdcNotation]:
    """The notations in shelf order, bad ones last."""
    schedule = snapshot.cached(loaded_schedule)
    return [
        UdcNotation.model_validate(explain(notation, schedule).as_json(lang))
        for _, notation in shelve(body.notations, scheme)
    ]


@router.get("/build")
def build_udc_notation(
    snapshot: CurrentSnapshot,
    scheme: Scheme | None = None,
    classes: Annotated[list[UdcText] | None, Query(alias="class", max_length=MAX_REPEATS)] = None,
    add: Texts = None,
    century: UdcText = "",
    year: UdcText = "",
    author: Annotated[str, Query(max_length=MAX_TEXT, examples=["Platon"])] = "",
    born: Year = None,
    kind: UdcText = "",
    title: UdcText = "",
    noun: Texts = None,
    published: Year = None,
    established: bool | None = None,
    height: Annotated[float | None, Query(gt=0, lt=500)] = None,
    periodical: bool = False,
    number: Annotated[int | None, Query(ge=0, le=10**9)] = None,
    lang: LangParameter = "en",
) -> UdcBuilt:
    """Build a notation. The parameters are the options of `kg udc build`."""
    request = NotationRequest(
        scheme=scheme,
        classes=classes or (),
        auxiliaries=add or (),
        century=century,
        year=year,
        author=author,
        born=born,
        kind=kind,
        title=title,
        nouns=noun or (),
        published=published,
        established=established,
        height=height,
        periodical=periodical,
        number=number,
    )
    schedule = snapshot.cached(loaded_schedule)
    return UdcBuilt.model_validate(build_notation(request, schedule).as_json(schedule, lang))
