"""Errors as replies in the client's language: a page for a browser, and JSON for a program."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from kg.core.causes import library_cause
from kg.core.errors import InputError, KgError
from kg.core.translation import Message, _, joined, pgettext, translate
from kg.services.sparql.query import QueryError
from kg.web.context import site_for
from kg.web.negotiation import accepted_language, as_language, negotiate
from kg.web.pages.templating import is_at_bnf
from kg.web.pages.visit import Visit

EXPLAINED = (KgError, HTTPException, RequestValidationError, ClientDisconnect)

_MAX_FAULTS = 20
_FOR_PROGRAMS = ("api", "rest", "reconcile", "sparql")
# The usual messages of Starlette and pydantic. Each must match the library's English exactly.
_LIBRARY_MESSAGES = (
    _("Not Found"),
    _("Method Not Allowed"),
    _("Field exceeded maximum size of 1024KB."),
    _("Part exceeded maximum size of 1024KB."),
    _("Field required"),
    _("Input should be greater than or equal to {ge}"),
    _("Input should be less than or equal to {le}"),
    _("Input should be a valid boolean, unable to interpret input"),
    _("Input should be a valid integer, unable to parse string as an integer"),
    _("String should have at least 1 character"),
    _("String should have at most {max_length} characters"),
    _("String should match pattern '{pattern}'"),
    _("List should have at most {max_length} items after validation, not {actual_length}"),
    _("JSON decode error"),
    _("Invalid JSON: {error}"),
)


async def explain(request: Request, error: Exception) -> Response:
    """The handler of the errors in `EXPLAINED`."""
    match error:
        case HTTPException():
            detail = library_cause(error.detail, _LIBRARY_MESSAGES)
            return failure(request, error.status_code, detail, error.headers)
        case RequestValidationError():
            # Unlike FastAPI's own handler, this does not echo the input, which may be huge.
            faults = [
                {"loc": fault["loc"], "msg": fault_cause(fault), "type": fault["type"]}
                for fault in error.errors()[:_MAX_FAULTS]
            ]
            return failure(request, HTTPStatus.UNPROCESSABLE_ENTITY, faults)
        case QueryError():
            return failure(request, error.status, str(error))
        case InputError() | ClientDisconnect():
            return failure(request, HTTPStatus.BAD_REQUEST, str(error))
    # Any other error is the fault of the store, local or remote.
    return failure(request, HTTPStatus.SERVICE_UNAVAILABLE, str(error))


def failure(
    request: Request,
    status: int,
    detail: str | list[dict[str, Any]],
    headers: Mapping[str, str] | None = None,
) -> Response:
    """The reply to a failed request. `detail` is a message, or the list of rejected parameters."""
    route = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    wanted = negotiate(request.headers.get("accept"), ("application/json", "text/html"))
    if wanted == "text/html" and route.lstrip("/").partition("/")[0] not in _FOR_PROGRAMS:
        if isinstance(detail, list):
            detail = joined(InputError(str(fault["loc"][:2][-1]), fault["msg"]) for fault in detail)
        page = _error_page(request, route, status, detail)
        page.headers.update({**(headers or {}), "Vary": page.headers["Vary"] + ", Accept"})
        return page
    lang = as_language(request.query_params.get("lang")) or accepted_language(request, "en")
    if isinstance(detail, list):
        detail = [fault | {"msg": translate(fault["msg"], lang)} for fault in detail]
    else:
        detail = translate(detail, lang)
    # `json.dumps` writes ASCII, which matters when a message quotes text that is not valid Unicode.
    response = Response(json.dumps({"detail": detail}), status, headers, "application/json")
    response.headers.add_vary_header("Accept-Language")
    return response


def fault_cause(fault: Mapping[str, Any]) -> Message:
    """Why pydantic rejected a value, as a message that can be translated."""
    if fault["type"] in ("enum", "literal_error"):
        choices = fault["ctx"]["expected"].rsplit(" or ", 1)
        expected = joined(choices, pgettext("between allowed values", " or "))
        return _("Input should be {expected}", expected=expected)
    return library_cause(fault["msg"], _LIBRARY_MESSAGES)


def _error_page(request: Request, route: str, status: int, detail: str) -> Response:
    visit = Visit(request, request.app.state.service.current.snapshot)
    if status != HTTPStatus.NOT_FOUND:
        too_large = status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        return visit.page("error.html", status=status, detail=detail, too_large=too_large)
    iri = "https://data.bnf.fr" + route if route.startswith("/ark:") else visit.text("uri")
    # Only the BnF gets a link. Otherwise anyone could make this site point to any address.
    bnf = iri if is_at_bnf(iri) else ""
    asked = visit.text("uri") or site_for(request).path(route)
    return visit.page("missing.html", status=status, asked=asked, bnf=bnf)
