"""The HTTP server that runs the application."""

import errno
import logging
import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI

from kg.core.errors import KgError
from kg.web.service import Service

GRACE_SECONDS = 5


def reserve_port(host: str, port: int) -> socket.socket:
    """Bind now, so that a busy port shows before a long load. Port 0 takes any free one."""
    try:
        # asyncio turns off Nagle's delay only on a socket whose protocol is given as TCP.
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP)
        family, kind, protocol, _, address = min(choices, key=lambda choice: choice[0])
        listener = socket.socket(family, kind, protocol)
    except (OSError, UnicodeError) as error:
        raise KgError(f"cannot listen on {host}: {error}") from None
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        listener.close()
        raise _cannot_listen(host, port, error) from None
    return listener


def local_url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run(app: FastAPI, listener: socket.socket, *, on_start: Callable[[], None]) -> None:
    """Serve until SIGINT or SIGTERM, then close every snapshot."""
    try:
        listener.listen()
    except OSError as error:  # taken by another server during the load
        host, port = listener.getsockname()[:2]
        raise _cannot_listen(host, port, error) from None
    config = uvicorn.Config(
        app,
        log_level=logging.WARNING,
        access_log=False,
        server_header=False,
        loop="asyncio",  # uvloop takes the clients unevenly, which doubles the slowest replies
        ws="none",
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    service: Service = app.state.service
    try:
        _Server(config, service, on_start).run([listener])
    finally:
        service.close()


class _Server(uvicorn.Server):
    def __init__(
        self, config: uvicorn.Config, service: Service, on_start: Callable[[], None]
    ) -> None:
        super().__init__(config)
        self._service = service
        self._on_start = on_start

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.stop_queries()  # or the stop would wait for the slowest of them
        await super().shutdown(sockets)


def _cannot_listen(host: str, port: int, error: OSError) -> KgError:
    if error.errno == errno.EADDRINUSE:
        return KgError(f"port {port} is already in use on {host}: choose another with --port")
    return KgError(f"cannot listen on {host}, port {port}: {error.strerror}")
