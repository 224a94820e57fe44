"""Requests to another store, through SPARQLWrapper, with logins and retries."""

import re
import socket
import time
import urllib.request
from collections.abc import Callable
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException, IncompleteRead
from importlib.metadata import version
from typing import TypeVar
from urllib.error import HTTPError, URLError

from SPARQLWrapper import JSON, POST, SPARQLWrapper

from kg.core.causes import library_cause
from kg.core.translation import _, joined, pgettext
from kg.services.remote.endpoint import Endpoint, RemoteError, TooCostly

T = TypeVar("T")

FIRST_PAUSE = 1.0
LONGEST_PAUSE = 120.0

_AGENT = f"rameau-kg/{version('rameau-kg')}"
_TRANSIENT = {408, 429, 500, 502, 503, 504}
_UNDECIDED = {None, 502, 503, 504}  # There was no reply, or it may have come from a proxy.
# Virtuoso answers 500 for these too: too many rows to sort, out of time, too slow, too long.
_COSTLY = re.compile(r"Virtuoso \w+ Error (?:SR353|SR171|The estimated|SP031: .* too long|SQ199)")
_DENIED = ":SECURITY:"
_UNSUPPORTED = re.compile(r"Virtuoso 37000 ")
_NETWORK_CAUSES = {
    TimeoutError: pgettext("network", "timed out"),
    socket.gaierror: _("the host name cannot be resolved"),
    ConnectionRefusedError: _("Connection refused"),
    ConnectionError: _("the connection was closed"),
    IncompleteRead: _("the connection was closed"),
}


class _Failure(Exception):
    """A failure that is worth a retry. `wait` is how many seconds the store asked us to wait."""

    def __init__(self, cause: str, status: int | None = None, *, wait: float = 0) -> None:
        super().__init__(cause)
        self.status = status
        self.wait = wait

    def as_error(self, url: str) -> RemoteError:
        kind = TooCostly if self.status == HTTPStatus.GATEWAY_TIMEOUT else RemoteError
        return kind(url, str(self), is_undecided=self.status in _UNDECIDED)


class _BasicLoginWanted(Exception):
    """A Basic login exposes the password, so it is sent only to a store that asks for it."""


class _Wrapper(SPARQLWrapper):
    """Builds a request, which `Client` sends. SPARQLWrapper itself would install a global opener
    and follow redirects, which lose the body of a POST and pass the login on."""

    is_update = False

    def isSparqlUpdateRequest(self) -> bool:
        return self.is_update

    def _parseQueryType(self, query: str) -> None:
        return None


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *args: object, **kwargs: object) -> None:
        return None


class Client:
    """Sends queries and updates to one endpoint. Any number of threads may share a client."""

    def __init__(self, endpoint: Endpoint, *, notify: Callable[[str], None] | None = None) -> None:
        self.endpoint = endpoint
        self._notify = notify
        self._was_reached = False
        self._asks_for_basic: set[str] = set()
        self._passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        login = endpoint.credentials
        if login.user:
            for url in (endpoint.for_queries, endpoint.for_updates):
                self._passwords.add_password(None, url, login.user, login.password)

    def query(self, text: str, accept: str, read: Callable[[bytes, Message], T]) -> T:
        """`read` raises ValueError or SyntaxError at a broken reply, which is asked for again."""
        wrapper = self._wrapper(text, accept)
        if self.endpoint.graph:
            # Naming it both ways keeps GRAPH patterns out of the store's other graphs.
            wrapper.addParameter("default-graph-uri", self.endpoint.graph)
            wrapper.addParameter("named-graph-uri", self.endpoint.graph)
        return self._with_retries(wrapper, read, self.endpoint.retries)

    def update(self, text: str, *, repeatable: bool = True) -> None:
        wrapper = self._wrapper(text, "*/*")
        wrapper.is_update = True
        self._with_retries(wrapper, lambda *reply: None, self.endpoint.retries if repeatable else 0)

    def _wrapper(self, text: str, accept: str) -> _Wrapper:
        wrapper = _Wrapper(self.endpoint.for_queries, self.endpoint.for_updates, JSON, agent=_AGENT)
        wrapper.setMethod(POST)
        wrapper.setOnlyConneg(True)
        wrapper.setQuery(text)
        wrapper.addCustomHttpHeader("Accept", accept)
        if token := self.endpoint.credentials.token:
            wrapper.addCustomHttpHeader("Authorization", f"Bearer {token}")
        return wrapper

    def _with_retries(
        self, wrapper: _Wrapper, read: Callable[[bytes, Message], T], retries: int
    ) -> T:
        url = wrapper.updateEndpoint if wrapper.is_update else wrapper.endpoint
        login = self.endpoint.credentials
        attempt = 0
        while True:
            if url in self._asks_for_basic:
                wrapper.setCredentials(login.user, login.password)
            try:
                return self._read(wrapper._createRequest(), read)
            except _BasicLoginWanted:
                self._asks_for_basic.add(url)
            except _Failure as failure:
                # A host that has never answered is more likely mistyped than busy.
                if not self._was_reached:
                    raise RemoteError(url, str(failure)) from None
                if attempt == retries:
                    raise failure.as_error(url) from None
                pause = min(max(failure.wait, FIRST_PAUSE * 2**attempt), LONGEST_PAUSE)
                if self._notify:
                    notice = _("{url}: {cause}; trying again in {seconds:g} s")
                    self._notify(notice.fill(url=url, cause=str(failure), seconds=pause))
                time.sleep(pause)
                attempt += 1

    def _read(self, request: urllib.request.Request, read: Callable[[bytes, Message], T]) -> T:
        body, headers = self._send(request)
        if headers["X-SQL-State"] == "S1TAT":  # Virtuoso's "anytime" reply: status 200, but partial
            raise TooCostly(request.full_url, _("the store ran out of time and sent only a part"))
        try:
            return read(body, headers)
        except (ValueError, SyntaxError) as error:
            if headers.get_content_type() == "text/html":
                raise RemoteError(request.full_url, _("a web page, not an endpoint")) from None
            raise _Failure(_("unreadable reply ({cause})", cause=library_cause(error))) from None

    def _send(self, request: urllib.request.Request) -> tuple[bytes, Message]:
        digest = urllib.request.HTTPDigestAuthHandler(self._passwords)
        opener = urllib.request.build_opener(_NoRedirects, digest)
        try:
            with opener.open(request, timeout=self.endpoint.timeout) as response:
                self._was_reached = True
                return response.read(), response.headers
        except HTTPError as error:
            self._was_reached = True
            raise self._refusal(request, error) from None
        except ValueError:  # The Digest handler raises it for a login that is not Digest or Basic.
            raise self._login_refusal(request.full_url, _("status {code}", code=401)) from None
        except (OSError, HTTPException) as error:
            self._was_reached |= not isinstance(error, URLError)
            cause = error.reason if isinstance(error, URLError) else error
            status = HTTPStatus.GATEWAY_TIMEOUT if isinstance(cause, TimeoutError) else None
            known = (text for kind, text in _NETWORK_CAUSES.items() if isinstance(cause, kind))
            message = _("no reply ({cause})", cause=next(known, library_cause(cause)))
            raise _Failure(message, status) from None

    def _refusal(self, request: urllib.request.Request, error: HTTPError) -> Exception:
        url, login = request.full_url, self.endpoint.credentials
        headers = error.headers or Message()
        status, explanation = _("status {code}", code=error.code), _explanation(error)
        cause = joined((status, explanation), " ") if explanation else status
        is_basic = (headers["WWW-Authenticate"] or "").lower().startswith("basic")
        if is_basic and login.user and url not in self._asks_for_basic:
            return _BasicLoginWanted()
        if error.code in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN) or _DENIED in cause:
            return self._login_refusal(url, cause)
        if location := headers["Location"]:
            cause = _("moved to {url}; give that URL if you trust it", url=location)
            return RemoteError(url, cause)
        if error.code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or _COSTLY.search(cause):
            return TooCostly(url, cause)
        if error.code not in _TRANSIENT or _UNSUPPORTED.search(cause):
            return RemoteError(url, cause)
        wait = headers["Retry-After"] or ""
        return _Failure(cause, error.code, wait=int(wait) if wait.isdecimal() else 0)

    def _login_refusal(self, url: str, cause: str) -> RemoteError:
        message = _("access refused ({cause})")
        if prefix := self.endpoint.credentials.variables:
            message = _(
                "access refused ({cause}); check {prefix}_USER and {prefix}_PASSWORD, "
                "or {prefix}_TOKEN"
            )
        return RemoteError(url, message.fill(cause=cause, prefix=prefix))


def _explanation(error: HTTPError) -> str:
    """The first line of the store's own message."""
    try:
        text = error.read(2000).decode(errors="replace").strip()
    except (OSError, HTTPException):
        return ""
    line = "" if text.startswith("<") else text.partition("\n")[0][:300]
    return "".join(filter(str.isprintable, line)).rstrip()
