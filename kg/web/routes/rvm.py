"""RVM theme headings over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from kg.core.errors import InputError
from kg.core.translation import in_language, pgettext
from kg.subjects.rvm.build import MAX_SUBDIVISIONS, build_field
from kg.subjects.rvm.check import FieldToCheck, check_field, check_fields, typed_field
from kg.subjects.rvm.codes import with_codes
from kg.subjects.rvm.judgement import Judgement
from kg.subjects.rvm.lines import MAX_CHARACTERS
from kg.subjects.rvm.tables import bundled_tables
from kg.web.context import CurrentSnapshot
from kg.web.parameters import LangParameter
from kg.web.replies import UNUSABLE

MAX_FIELDS = 1000

router = APIRouter(prefix="/api/rvm", tags=["rvm"], responses=UNUSABLE)

RvmText = Annotated[str, Field(max_length=MAX_CHARACTERS)]
Subdivisions = Annotated[list[RvmText] | None, Field(max_length=MAX_SUBDIVISIONS)]


class RvmFields(BaseModel):
    fields: list[RvmText] = Field(max_length=MAX_FIELDS)


class RvmToBuild(BaseModel):
    """The query parameters of `/build`, which are the arguments of `build_field`."""

    subject: RvmText = Field(examples=["Amour"])
    medium: RvmText = Field(examples=["literature"])
    kind: RvmText | None = Field(None, examples=["common-noun"])
    places: Subdivisions = Field(None, alias="place")
    forms: Subdivisions = Field(None, alias="form")
    term: RvmText | None = None
    as_form: bool = False
    lang: LangParameter = "en"


class RvmChoices(BaseModel):
    media: dict[str, str]
    kinds: dict[str, str]


@router.get("/check")
def check_rvm_field(
    snapshot: CurrentSnapshot,
    field: Annotated[RvmText, Query(examples=["650 #6 $aAmour dans l'art"])],
    lang: LangParameter = "en",
) -> Judgement:
    """Judge a MARC 21 field by the theme tables."""
    return next(with_codes([check_field(field, lang=lang)], snapshot))


@router.post("/check")
def check_rvm_fields(
    snapshot: CurrentSnapshot, body: RvmFields, lang: LangParameter = "en"
) -> list[Judgement]:
    """Judge several fields. The answers come in the same order."""
    fields = [_typed(text, number) for number, text in enumerate(body.fields, start=1)]
    return list(with_codes(check_fields(fields, lang=lang), snapshot))


@router.get("/build")
def build_rvm_field(snapshot: CurrentSnapshot, asked: Annotated[RvmToBuild, Query()]) -> Judgement:
    """Build a theme field. `medium` and `kind` are names from `/api/rvm/choices`."""
    return next(with_codes([build_field(**asked.model_dump(exclude_none=True))], snapshot))


@router.get("/choices")
def rvm_choices(lang: LangParameter = "en") -> RvmChoices:
    """The media and the kinds of subject: each name, with its label."""
    tables = bundled_tables()
    return RvmChoices(
        media={name: in_language(labels, lang, "en") for name, labels in tables.media.items()},
        kinds={name: in_language(kind.labels, lang, "en") for name, kind in tables.kinds.items()},
    )


def _typed(text: str, number: int) -> FieldToCheck:
    try:
        return typed_field(text)
    except InputError as problem:
        raise InputError(
            pgettext("item of a list", "field {number}", number=number), str(problem)
        ) from problem
