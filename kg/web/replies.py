"""The replies that several routes share, and how OpenAPI describes them."""

from fastapi import HTTPException, Response
from pydantic import BaseModel

from kg.core.translation import _


class Problem(BaseModel):
    detail: str


Responses = dict[int | str, dict[str, object]]
"""What OpenAPI says of a route's replies, by status."""

NOT_FOUND: Responses = {404: {"model": Problem, "description": "Nothing is known of this."}}
UNUSABLE: Responses = {400: {"model": Problem, "description": "Unusable input."}}
JSONP: Responses = {200: {"content": {"application/javascript": {}}}}


def unknown(iri: str, headers: dict[str, str] | None = None) -> HTTPException:
    return HTTPException(404, _("nothing is known of {iri}", iri=iri), headers)


def reply(model: BaseModel, callback: str | None) -> Response:
    """JSON, or with a `callback` JSONP, which OpenRefine and Skosmos clients still fall back on."""
    body = model.model_dump_json(by_alias=True, exclude_none=True)
    if not callback:
        return Response(body, media_type="application/json")
    return Response(
        f"/**/{callback}({body});",
        media_type="application/javascript; charset=utf-8",
        headers={"X-Content-Type-Options": "nosniff"},
    )
