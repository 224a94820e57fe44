"""Where another SPARQL store is, and how to log in to it."""

import os
from dataclasses import KW_ONLY, dataclass, field
from urllib.parse import urlsplit

from pyoxigraph import NamedNode

from kg.core.causes import library_cause
from kg.core.errors import InputError, KgError
from kg.core.translation import _, pgettext


class RemoteError(KgError):
    """Another store failed, refused, or gave less than it holds.

    `is_undecided` means that no answer came back: the store may still be at work on the request.
    """

    def __init__(self, url: str, cause: str, *, is_undecided: bool = False) -> None:
        super().__init__(url, cause)
        self.is_undecided = is_undecided
        self.url = url
        self.cause = cause

    def __str__(self) -> str:
        return _("{where}: {cause}", where=self.url, cause=self.cause)


class TooCostly(RemoteError):
    """A request was too much for the store, which might answer a smaller one."""


@dataclass(frozen=True, slots=True)
class Credentials:
    user: str = ""
    password: str = field(default="", repr=False)
    token: str = field(default="", repr=False)
    variables: str = ""
    """The prefix of the environment variables that they come from."""

    @classmethod
    def from_environment(cls, prefix: str) -> "Credentials":
        names = ("USER", "PASSWORD", "TOKEN")
        user, password, token = (os.environ.get(f"{prefix}_{name}", "") for name in names)
        token = token.strip()
        if not (token.isascii() and token.isprintable()):
            raise InputError(f"{prefix}_TOKEN", _("a token is one line of ASCII"))
        return cls(user, password, token, prefix)


@dataclass(frozen=True, slots=True)
class Endpoint:
    """`graph` is the named graph to work on; without it, the store's default graph."""

    url: str
    _options: KW_ONLY
    graph: str | None = None
    update_url: str | None = None
    credentials: Credentials = field(default_factory=Credentials)
    timeout: float = 120
    retries: int = 4

    def __post_init__(self) -> None:
        _check_url(self.url)
        if self.update_url is not None:
            _check_url(self.update_url)
        if self.graph is not None:
            named(self.graph)

    @property
    def for_queries(self) -> str:
        return _sibling(self.url, "/update", "/query")

    @property
    def for_updates(self) -> str:
        return self.update_url or _sibling(self.url, "/query", "/update")


def named(iri: str) -> NamedNode:
    try:
        return NamedNode(iri)
    except ValueError as error:
        raise InputError(iri, _("not an IRI ({detail})", detail=library_cause(error))) from None


def _sibling(url: str, given: str, wanted: str) -> str:
    """Oxigraph and Fuseki take queries at `/query` and updates at `/update`."""
    return url.removesuffix(given) + wanted if url.endswith(given) else url


def _check_url(url: str) -> None:
    name = pgettext("remote store", "endpoint")  # It stands for a URL that may hold a password.
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        raise InputError(name, _("its URL has a bad host or port")) from None
    if parts.username is not None:
        raise InputError(name, _("put the user and password in the environment, not the URL"))
    if not is_web or not url.isascii() or not url.isprintable() or " " in url:
        raise InputError(url, _("an endpoint's URL looks like https://example.org/sparql"))
