"""Bounded query parameters that several routes share."""

from typing import Annotated

from fastapi import Query
from pydantic import BaseModel

from kg.core.translation import Language

MAX_TEXT = 1_000
MAX_IRI = 4_000
MAX_PAGE = 1_000

LangParameter = Annotated[Language, Query(description="The language of labels and reasons.")]
Uri = Annotated[
    str,
    Query(
        max_length=MAX_IRI,
        description="The resource's IRI, in http or https, or a bare ARK.",
        examples=["https://rameau-kg.example/domain/780"],
    ),
]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE)]
Offset = Annotated[int, Query(ge=0, le=100_000_000)]


class Problem(BaseModel):
    detail: str


Responses = dict[int | str, dict[str, object]]
"""What OpenAPI says of a route's replies, by status."""

NOT_FOUND: Responses = {404: {"model": Problem, "description": "Nothing is known of this."}}
