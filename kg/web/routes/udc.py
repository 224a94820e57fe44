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
from kg.web.parameters import MAX_TEXT, LangParameter
from kg.web.replies import UNUSABLE

MAX_NOTATIONS = 5_000
MAX_REPEATS = 10

CACHES = (loaded_schedule,)
router = APIRouter(prefix="/api/udc", tags=["udc"], responses=UNUSABLE)

UdcText = Annotated[str, Field(max_length=MAX_TEXT)]
Texts = Annotated[list[UdcText] | None, Field(max_length=MAX_REPEATS)]
Year = Annotated[int | None, Field(ge=-9999, le=9999)]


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


class UdcToBuild(BaseModel):
    """The query parameters of `/build`: the fields of a `NotationRequest`, and a language."""

    scheme: Scheme | None = None
    classes: Texts = Field(None, alias="class")
    auxiliaries: Texts = Field(None, alias="add")
    century: UdcText = ""
    year: UdcText = ""
    author: UdcText = Field("", examples=["Platon"])
    born: Year = None
    kind: UdcText = ""
    title: UdcText = ""
    nouns: Texts = Field(None, alias="noun")
    published: Year = None
    established: bool | None = None
    height: float | None = Field(None, gt=0, lt=500)
    periodical: bool = False
    number: int | None = Field(None, ge=0, le=10**9)
    lang: LangParameter = "en"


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
    snapshot: CurrentSnapshot, asked: Annotated[UdcToBuild, Query()]
) -> UdcBuilt:
    """Build a notation. The parameters are the options of `kg udc build`."""
    schedule = snapshot.cached(loaded_schedule)
    request = NotationRequest(**asked.model_dump(exclude={"lang"}, exclude_none=True))
    return UdcBuilt.model_validate(build_notation(request, schedule).as_json(schedule, asked.lang))
