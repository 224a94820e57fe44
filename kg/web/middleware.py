"""The middleware. It is written as plain ASGI, so it costs a request only microseconds."""

from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import unquote

from fastapi import HTTPException, Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kg.core.translation import _
from kg.services.sparql.limits import MEGABYTE
from kg.web.context import Site
from kg.web.failures import failure
from kg.web.limits import Limits
from kg.web.service import Service


@dataclass
class HoldSnapshot:
    """Gives the request one snapshot from start to end, even if a newer one is swapped in."""

    app: ASGIApp
    service: Service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        served = scope["served"] = self.service.current
        served.requests += 1
        try:
            return await self.app(scope, receive, send)
        finally:
            served.requests -= 1


@dataclass
class BehindProxy:
    """Makes each request look as the public sent it, whether or not the proxy kept the prefix."""

    app: ASGIApp
    site: Site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scheme, host = self.site.origin.split("://")
            others = [header for header in scope["headers"] if header[0] != b"host"]
            headers = [*others, (b"host", host.encode())]
            scope = {**scope, "scheme": scheme, "headers": headers, **self._public_path(scope)}
        await self.app(scope, receive, send)

    def _public_path(self, scope: Scope) -> Scope:
        prefix = unquote(self.site.prefix)
        path, raw_path = scope["path"], scope.get("raw_path") or b""
        if path == prefix:
            path, raw_path = path + "/", raw_path + b"/"
        elif not path.startswith(prefix + "/"):
            path, raw_path = prefix + path, self.site.prefix.encode() + raw_path
        return {"root_path": prefix, "path": path, "raw_path": raw_path}


@dataclass
class HeadAsGet:
    """Lets every GET route answer HEAD too. The server itself leaves out the body."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "HEAD":
            scope = {**scope, "method": "GET"}
        await self.app(scope, receive, send)


@dataclass
class LimitBody:
    """Refuses a body whose declared length is too great, or as soon as too much has arrived."""

    app: ASGIApp
    limits: Limits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") in (None, "GET"):
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        is_upload = headers.get("content-type", "").lower().startswith("multipart/form-data")
        megabytes = self.limits.upload_mb if is_upload else self.limits.body_mb
        detail = _("The request passes the size limit of {megabytes} MB.", megabytes=megabytes)
        room = megabytes * MEGABYTE

        declared = headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > room:
            refusal = failure(Request(scope), HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)
            return await refusal(scope, receive, send)

        async def counted() -> Message:
            nonlocal room
            message = await receive()
            room -= len(message.get("body", b""))
            if room < 0:
                raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)
            return message

        return await self.app(scope, counted, send)
