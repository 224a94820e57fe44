"""The JSON of the Reconciliation Service API, version 0.2."""

from typing import Literal

from pydantic import BaseModel, Field, JsonValue, RootModel

MAX_QUERIES = 500
MAX_IDS = 5_000
MAX_VALUES = 50


class Named(BaseModel):
    id: str
    name: str
    description: str | None = None


class Reference(BaseModel):
    id: str


ClueValue = str | bool | int | float | Reference


class Clue(BaseModel):
    pid: str
    v: ClueValue | list[ClueValue] | None = None


class MatchQuery(BaseModel, coerce_numbers_to_str=True):
    query: str | None = None
    type: str | list[str] | None = None
    type_strict: Literal["any", "should", "all"] | None = None
    limit: float | None = Field(None, allow_inf_nan=False)
    properties: list[Clue] = Field([], max_length=MAX_VALUES)


class Queries(RootModel[dict[str, MatchQuery]]):
    root: dict[str, MatchQuery] = Field(max_length=MAX_QUERIES)


class CandidateReply(Named):
    score: float
    match: bool
    type: list[Named]


class Candidates(BaseModel):
    result: list[CandidateReply]


class Answers(RootModel[dict[str, Candidates]]):
    pass


class WantedProperty(BaseModel):
    id: str
    settings: dict[str, JsonValue] | None = None


class ExtensionQuery(BaseModel):
    ids: list[str] = Field(max_length=MAX_IDS)
    properties: list[WantedProperty] = Field(max_length=MAX_VALUES)


class ColumnHeader(Named):
    type: Named | None = None


class Extension(BaseModel):
    meta: list[ColumnHeader]
    rows: dict[str, dict[str, list[dict[str, str]]]]


class Suggestion(Named):
    notable: list[Named] | None = None


class Suggestions(BaseModel):
    result: list[Suggestion]


class PropertyProposal(BaseModel):
    type: str
    limit: int | None = None
    properties: list[Named]


class Flyout(BaseModel):
    id: str
    html: str


class Manifest(BaseModel):
    versions: list[str]
    name: str
    identifierSpace: str
    schemaSpace: str
    serviceVersion: str
    batchSize: int
    defaultTypes: list[Named]
    view: dict[str, str]
    preview: dict[str, str | int]
    suggest: dict[str, dict[str, str]]
    extend: dict[str, JsonValue]
