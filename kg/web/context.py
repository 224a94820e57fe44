"""What routes receive."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated
from urllib.parse import quote, urlsplit

from fastapi import Depends, Request

from kg.core.errors import InputError
from kg.core.snapshot import Snapshot
from kg.web.service import Served

_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?")


@dataclass(frozen=True, slots=True)
class Site:
    """Where the public reaches this server, which a proxy may have moved."""

    origin: str
    prefix: str = ""

    @classmethod
    def at(cls, base_url: str) -> "Site":
        try:
            parts = urlsplit(base_url.strip())
        except ValueError as error:
            raise InputError(base_url, f"not a base URL: {error}") from None
        is_web = parts.scheme in ("http", "https") and _is_host(parts.netloc)
        if not is_web or parts.query or parts.fragment:
            raise InputError(base_url, "a base URL looks like https://example.org/rameau")
        return cls(f"{parts.scheme}://{parts.netloc}", quote(parts.path.rstrip("/"), safe="/%"))

    @property
    def base(self) -> str:
        return self.origin + self.prefix

    def path(self, route: str) -> str:
        return self.prefix + route

    def url(self, route: str) -> str:
        return self.base + route


def served_for(request: Request) -> Served:
    """What was in service when the request came. It stays open until the reply is sent."""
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
    except ValueError:  # brackets around something that is no IPv6 address
        return False


# FastAPI would send a plain function to a thread.
async def _current_snapshot(request: Request) -> Snapshot:
    return served_for(request).snapshot


async def _current_site(request: Request) -> Site:
    return site_for(request)


CurrentSnapshot = Annotated[Snapshot, Depends(_current_snapshot)]
CurrentSite = Annotated[Site, Depends(_current_site)]
