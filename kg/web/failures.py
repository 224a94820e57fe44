"""Errors as replies: a page for a browser, `{"detail": ...}` for a program."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from kg.core.errors import InputError, KgError
from kg.services.sparql.query import QueryError
from kg.web.pages.errors import error_page

_MAX_FAULTS = 20


def failure(
    request: Request, status: int, detail: object, headers: Mapping[str, str] | None = None
) -> Response:
    if page := error_page(request, status, detail if isinstance(detail, str) else ""):
        page.headers.update(headers or {})
        return page
    # In ASCII, since a message may quote a user's text that is not valid Unicode.
    return Response(json.dumps({"detail": detail}), status, headers, "application/json")


async def explain(request: Request, error: Exception) -> Response:
    match error:
        case HTTPException():
            return failure(request, error.status_code, error.detail, error.headers)
        case RequestValidationError():
            # As FastAPI would, without the echo of an input that may be huge.
            faults = [
                {key: fault[key] for key in ("loc", "msg", "type")}
                for fault in error.errors()[:_MAX_FAULTS]
            ]
            return failure(request, HTTPStatus.UNPROCESSABLE_ENTITY, faults)
        case QueryError():
            return failure(request, error.status, str(error))
        case InputError() | ClientDisconnect():
            return failure(request, HTTPStatus.BAD_REQUEST, str(error))
    # The store, or the remote one, is at fault.
    return failure(request, HTTPStatus.SERVICE_UNAVAILABLE, str(error))


EXPLAINED = (KgError, HTTPException, RequestValidationError, ClientDisconnect)
