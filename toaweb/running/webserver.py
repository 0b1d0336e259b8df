"""Uvicorn, with a bound on the connections that idle clients can hold."""

import asyncio
import socket
import sys
from contextlib import suppress
from typing import ClassVar

import uvicorn
from django.conf import settings
from uvicorn.protocols.http.h11_impl import H11Protocol

from toaweb.running.listening import BACKLOG

MOST_CONNECTIONS = 1000
# A connection that is idle for this long is closed, and on Linux so is a download that takes nothing.
IDLE_SECONDS = 120


def connection_limit() -> int:
    """As many as there are files for, after raising the limit on those as far as is allowed."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    # A connection may have a file open beside its socket, and one to the database has two.
    own = 40 + 2 * settings.TOAWEB_WEB_THREADS
    wanted = own + 8 * MOST_CONNECTIONS
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if most < 0 else min(wanted, most), most))
        allowed = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return MOST_CONNECTIONS if allowed < 0 else min(max(int(allowed - own) // 2, 16), MOST_CONNECTIONS)


class Connection(H11Protocol):
    """Uvicorn never closes a connection that sends no request. Here the oldest makes way when there are too many."""

    limit = MOST_CONNECTIONS
    _oldest_first: ClassVar[dict["Connection", None]] = {}

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        with suppress(OSError):
            client = transport.get_extra_info("socket")
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if sys.platform == "linux":
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 1000 * IDLE_SECONDS)
        self._oldest_first[self] = None
        if len(self._oldest_first) > self.limit:
            oldest = next(iter(self._oldest_first))
            del self._oldest_first[oldest]
            oldest.shutdown()  # At once if it is idle, and otherwise after its reply.

    def connection_lost(self, exc: Exception | None) -> None:
        self._oldest_first.pop(self, None)
        super().connection_lost(exc)


class WebServer(uvicorn.Server):
    def __init__(self) -> None:
        Connection.limit = connection_limit()
        config = uvicorn.Config(
            "toaweb.asgi:application",
            http=Connection,
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,  # Django reads them, as TOAWEB_PROXIES says.
            headers=[("Server", "toaweb")],
            server_header=False,
            timeout_keep_alive=IDLE_SECONDS,
            backlog=8,
        )
        config.load()
        super().__init__(config)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """asyncio accepts its whole backlog at a time, which could use up the files. The system's may be long."""
        await super().startup(sockets)
        for listener in sockets or []:
            listener.listen(BACKLOG)
