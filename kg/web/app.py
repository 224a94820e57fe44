"""The HTTP application."""

import asyncio
import importlib
import pkgutil
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from types import ModuleType

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from starlette.middleware import Middleware

from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.core.version import __version__
from kg.services.validation.engine import default_report
from kg.web import routes
from kg.web.context import Site
from kg.web.failures import EXPLAINED, explain
from kg.web.limits import Limits
from kg.web.middleware import BehindProxy, HeadAsGet, HoldSnapshot, LimitBody
from kg.web.service import Service, Snapshots


def create_app(
    snapshot: Snapshot,
    *,
    base_url: str | None = None,
    limits: Limits | None = None,
    origins: Sequence[str] = ("*",),
    follow: Snapshots | None = None,
) -> FastAPI:
    """An ASGI application that serves `snapshot`.

    With `follow`, it takes up that store's new snapshots, and closes each one that it replaces.
    """
    limits = limits or Limits()
    site = Site.at(base_url) if base_url else None
    modules = _route_modules()
    caches = [make for module in modules for make in getattr(module, "CACHES", ())]
    if isinstance(snapshot.graph, LocalGraph):
        caches.append(default_report)  # the slowest comes last
    service = Service(snapshot, limits.query, caches)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        maintenance = asyncio.create_task(service.maintain(follow))
        try:
            yield
        finally:
            maintenance.cancel()

    app = FastAPI(
        title="rameau-kg",
        version=__version__,
        docs_url=None,  # both viewers load their scripts from another site
        redoc_url=None,
        lifespan=lifespan,
        middleware=_middleware(service, site, limits, origins),
        exception_handlers=dict.fromkeys(EXPLAINED, explain),
    )
    app.state.service = service
    app.state.site = site
    app.state.limits = limits
    for module in modules:
        app.include_router(module.router)
    return app


def _route_modules() -> list[ModuleType]:
    """Each has a `router`; it may list `CACHES` to warm, and set `LAST` for a catch-all route."""
    names = (f"{routes.__name__}.{found.name}" for found in pkgutil.iter_modules(routes.__path__))
    return sorted(map(importlib.import_module, names), key=lambda each: hasattr(each, "LAST"))


def _middleware(
    service: Service, site: Site | None, limits: Limits, origins: Sequence[str]
) -> list[Middleware]:
    """From the outside in."""
    cors = Middleware(
        CORSMiddleware,
        allow_origins=origins,
        allow_methods=("GET", "HEAD", "POST"),
        allow_headers=("*",),
        expose_headers=("*",),
    )
    return [
        cors,
        *([Middleware(BehindProxy, site)] if site else []),
        Middleware(HeadAsGet),
        Middleware(LimitBody, limits),
        Middleware(HoldSnapshot, service),
    ]
