"""What a route needs to know of its request: the snapshot, and the site's public address."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated
from urllib.parse import quote, urlsplit

from fastapi import Depends, Request

from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.web.service import Served

_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?")


@dataclass(frozen=True, slots=True)
class Site:
    """The public address of this server. Behind a proxy, `prefix` is the path that it is under."""

    origin: str
    prefix: str = ""

    @classmethod
    def at(cls, base_url: str) -> "Site":
        try:
            parts = urlsplit(base_url.strip())
        except ValueError as error:
            raise InputError(
                base_url, _("not a base URL: {detail}", detail=library_cause(error))
            ) from None
        is_web = parts.scheme in ("http", "https") and _is_host(parts.netloc)
        if not is_web or parts.query or parts.fragment:
            raise InputError(base_url, _("a base URL looks like https://example.org/rameau"))
        return cls(f"{parts.scheme}://{parts.netloc}", quote(parts.path.rstrip("/"), safe="/%"))

    @property
    def base(self) -> str:
        return self.origin + self.prefix

    def path(self, route: str) -> str:
        return self.prefix + route

    def url(self, route: str) -> str:
        return self.base + route

    def resource(self, iri: str, options: str = "") -> str:
        """The URL of the document about a resource. `options` is a query string."""
        return self.url(resource_route(iri)) + (f"&{options}" if options else "")


def served_for(request: Request) -> Served:
    """The snapshot and workers that the request began with. They stay open until it ends."""
    served: Served = request.scope["served"]
    return served


def site_for(request: Request) -> Site:
    site: Site | None = request.app.state.site
    if site:
        return site
    host = request.headers.get("host", "")
    return Site(f"{request.scope['scheme']}://{host if _is_host(host) else 'localhost'}")


@lru_cache(maxsize=100)
def _is_host(text: str) -> bool:
    try:
        return bool(_HOST.fullmatch(text) and urlsplit(f"//{text}").hostname)
    except ValueError:  # The brackets do not hold an IPv6 address.
        return False


# These are `async` because FastAPI would run a plain function in a thread, which is slower.
async def _current_snapshot(request: Request) -> Snapshot:
    return served_for(request).snapshot


async def _current_site(request: Request) -> Site:
    return site_for(request)


CurrentSnapshot = Annotated[Snapshot, Depends(_current_snapshot)]
CurrentSite = Annotated[Site, Depends(_current_site)]


@lru_cache(maxsize=2_000)
def resource_route(iri: str) -> str:
    return f"/resource?uri={quote(iri, safe='')}"
