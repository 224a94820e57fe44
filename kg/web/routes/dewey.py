"""Dewey numbers over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from kg.core.translation import Language
from kg.subjects.dewey.analysis import analyse
from kg.subjects.dewey.aspects import aspect_choices
from kg.subjects.dewey.building import MAX_ASPECTS, build
from kg.subjects.dewey.schedule import loaded_schedule
from kg.subjects.dewey.spelling import MAX_CHARACTERS
from kg.web.context import CurrentSnapshot

MAX_NUMBERS = 1000
CACHES = (loaded_schedule,)

router = APIRouter(
    prefix="/api/dewey", tags=["dewey"], responses={400: {"description": "Unusable input."}}
)

DeweyText = Annotated[str, Field(max_length=MAX_CHARACTERS)]


class DeweyNumbers(BaseModel):
    numbers: list[DeweyText] = Field(max_length=MAX_NUMBERS)


class DeweyPart(BaseModel):
    text: str
    kind: str
    notation: str
    caption: str


class DeweyParts(BaseModel):
    base: str | None
    area: str | None
    parts: list[DeweyPart]


class DeweyReading(DeweyParts):
    unusual: bool


class DeweyAnalysis(DeweyParts):
    number: str
    typed: str
    ok: bool
    readings: list[DeweyReading]
    unexplained: str | None
    notes: list[str]
    warnings: list[str]
    error: str | None


class DroppedAspect(BaseModel):
    aspect: str
    why: str


class BuiltDeweyNumber(DeweyParts):
    number: str
    ok: bool
    dropped: list[DroppedAspect]
    notes: list[str]


class DeweyAspect(BaseModel):
    name: str
    caption: str
    takes_value: bool


@router.get("/analyse")
def analyse_dewey_number(
    snapshot: CurrentSnapshot,
    number: Annotated[DeweyText, Query(examples=["325.21/09438"])],
    lang: Language = "en",
) -> DeweyAnalysis:
    """Take a number apart. A bad number is an answer too, with `ok` false."""
    analysis = analyse(number, schedule=snapshot.cached(loaded_schedule))
    return DeweyAnalysis.model_validate(analysis.as_json(lang))


@router.post("/analyse")
def analyse_dewey_numbers(
    snapshot: CurrentSnapshot, body: DeweyNumbers, lang: Language = "en"
) -> list[DeweyAnalysis]:
    """Take several numbers apart. The answers come in the same order."""
    return [analyse_dewey_number(snapshot, number, lang) for number in body.numbers]


@router.get("/build")
def build_dewey_number(
    snapshot: CurrentSnapshot,
    area: Annotated[DeweyText, Query(examples=["81"])],
    base: Annotated[DeweyText | None, Query(examples=["700"])] = None,
    aspect: Annotated[list[DeweyText] | None, Query(max_length=MAX_ASPECTS)] = None,
    history_option: bool = False,
    lang: Language = "en",
) -> BuiltDeweyNumber:
    """Build a number. Each `aspect` is a name from `/api/dewey/aspects`, or `name=value`."""
    schedule = snapshot.cached(loaded_schedule)
    built = build(base, area, aspect or (), history_option=history_option, schedule=schedule)
    return BuiltDeweyNumber.model_validate(built.as_json(lang))


@router.get("/aspects")
def dewey_aspects(lang: Language = "en") -> list[DeweyAspect]:
    """The aspects of the add table, in order of preference."""
    return [
        DeweyAspect(name=name, caption=caption.get(lang), takes_value=takes_value)
        for name, caption, takes_value in aspect_choices()
    ]
