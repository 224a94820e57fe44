"""The HTTP application, put together from the routes and the middleware."""

import asyncio
import importlib
import pkgutil
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from types import ModuleType

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware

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

    If `follow` is a store, the application switches to each new snapshot of that store, and
    closes the one that it replaces.
    """
    limits = limits or Limits()
    site = Site.at(base_url) if base_url else None
    modules = _route_modules()
    caches = [make for module in modules for make in getattr(module, "CACHES", ())]
    if isinstance(snapshot.graph, LocalGraph):
        caches.append(default_report)  # It is the slowest to make, so it comes last.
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
        docs_url=None,  # Swagger UI and ReDoc would load their scripts from another site.
        redoc_url=None,
        lifespan=lifespan,
        exception_handlers=dict.fromkeys(EXPLAINED, explain),
    )
    # A request passes through the middleware from the last added to the first.
    app.add_middleware(HoldSnapshot, service)
    app.add_middleware(LimitBody, limits)
    app.add_middleware(HeadAsGet)
    if site:
        app.add_middleware(BehindProxy, site)
    app.add_middleware(
        CORSMiddleware,
        allow_origins=origins,
        allow_methods=("GET", "HEAD", "POST"),
        allow_headers=("*",),
        expose_headers=("*",),
    )
    app.state.service = service
    app.state.site = site
    app.state.limits = limits
    for module in modules:
        app.include_router(module.router)
    return app


def _route_modules() -> list[ModuleType]:
    """The modules of `routes`, each of which has a `router`.

    A module may list in `CACHES` what should be computed for a snapshot before it is asked for.
    One that has a catch-all route sets `LAST`, so that the other routes are tried first.
    """
    names = (f"{routes.__name__}.{found.name}" for found in pkgutil.iter_modules(routes.__path__))
    return sorted(map(importlib.import_module, names), key=lambda each: hasattr(each, "LAST"))
