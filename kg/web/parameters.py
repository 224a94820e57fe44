"""The query parameters that several routes share, with their bounds."""

from typing import Annotated

from fastapi import Query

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
Callback = Annotated[
    str | None,
    Query(max_length=200, pattern=r"^[A-Za-z_$][A-Za-z0-9_$.]*$", description="Answer as JSONP."),
]
