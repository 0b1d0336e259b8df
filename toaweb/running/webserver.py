"""Waitress, made to outlast clients that wait, pause or pile up."""

import json
import logging
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.db import connection
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import Error

from errormaps.jobs import waiting
from errormaps.refusals import bad_request, disk_full
from errormaps.web.middleware import body_too_large, most_received_bytes
from locator.computing.engine import available_threads
from toaweb.running.turns import Turns

logger = logging.getLogger(__name__)

# Windows can watch 512 sockets.
MOST_CONNECTIONS = 500 if sys.platform == "win32" else 1000
# A download that takes nothing for this long is closed.
STALL_SECONDS = 120
# With every connection in use, one that has been silent for this long makes way.
IDLE_SECONDS = 1
BUFFER_BYTES = 2**20

_staffing = threading.Lock()


class NoSpace(Error):
    code, reason = 507, "Insufficient Storage"


class Parser(HTTPRequestParser):
    path: str

    def parse_header(self, header_plus: bytes) -> None:
        """Waitress has one limit on bodies, but only the routes for uploads may fill the disk with a large one."""
        super().parse_header(header_plus)
        self.adj = copy(self.adj)
        self.adj.max_request_body_size = most_received_bytes(self.path)

    def received(self, data: bytes) -> int:
        try:
            return super().received(data)
        except OSError as error:  # A large body goes to a temporary file.
            logger.error("A request's body could not be stored: %s", error)
            self.error, self.completed = NoSpace(""), True
            return len(data)


class JsonErrorTask(ErrorTask):
    """What waitress refuses by itself has the API's error shape too."""

    request: Any
    response_headers: list[tuple[str, str]]

    def execute(self) -> None:
        error = self.request.error
        if error.code >= 500 and error.code != NoSpace.code:
            super().execute()
            return
        too_large = body_too_large(getattr(self.request, "path", ""))
        refusal = {413: too_large, NoSpace.code: disk_full()}.get(error.code, bad_request())
        body = json.dumps({"errors": [refusal.error]}).encode()
        self.status = f"{refusal.status} {HTTPStatus(refusal.status).phrase}"
        self.response_headers.append(("Content-Type", "application/json"))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class Channel(HTTPChannel):
    parser_class = Parser
    error_task_class = JsonErrorTask
    server: Any
    requests: list[Any]

    def service(self) -> None:
        request = self.requests[0]
        try:
            with waiting.repeatable(vars(request).setdefault("arrived", time.monotonic())), self.server.turns.take():
                super().service()
        except waiting.Held as held:
            request.get_body_stream().seek(0)
            waiting.watcher.call_when_due(held, lambda: self.server.add_task(self))

    def write_soon(self, data: Any) -> int:
        if not self.total_outbufs_len:
            self.last_activity = time.time()
        elif self.total_outbufs_len > BUFFER_BYTES:
            self._wait_for_reader(0.5)
            if self.total_outbufs_len > BUFFER_BYTES:
                with self._stood_in_for():
                    self._wait_for_reader(float("inf"))
        return int(super().write_soon(data))

    def _wait_for_reader(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while self.connected and self.total_outbufs_len > BUFFER_BYTES and time.monotonic() < until:
            with self.outbuf_lock:  # Waitress notifies as it sends, and when it closes.
                self.outbuf_lock.wait(0.1)

    @contextmanager
    def _stood_in_for(self) -> Iterator[None]:
        """Another thread serves in this one's place."""
        connection.close()
        self._change_threads(+1)
        try:
            yield
        finally:
            self._change_threads(-1)

    def _change_threads(self, change: int) -> None:
        with _staffing:
            self.server.thread_count += change
            self.server.task_dispatcher.set_thread_count(self.server.thread_count)

    def writable(self) -> bool:
        """Asked at each turn of the loop. Waitress closes only sockets that can be written to: never a paused one."""
        silent_seconds = time.time() - self.last_activity
        crowded = self.server.in_connection_overflow
        if self.total_outbufs_len:
            doomed = silent_seconds > (10 * IDLE_SECONDS if crowded else STALL_SECONDS)
        else:
            doomed = crowded and not self.requests and silent_seconds > IDLE_SECONDS * (10 if self.request else 1)
        if doomed:
            self.handle_close()
        return not doomed and bool(super().writable())


def connection_limit() -> int:
    """As many as there are files for, after raising the limit on those as far as is allowed."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    # A connection may have a file open beside its socket, and a thread has the database's two.
    own = 40 + 2 * settings.TOAWEB_WEB_THREADS
    wanted = own + 2 * MOST_CONNECTIONS
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if most < 0 else min(wanted, most), most))
        allowed = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    if not 0 <= allowed < wanted:
        return MOST_CONNECTIONS
    limit = max(int(allowed - own) // 2, 16)
    logger.info("The limit of %d open files allows %d connections at once; further ones wait", allowed, limit)
    return limit


def create(listener: socket.socket) -> Any:
    from toaweb.wsgi import application

    server: Any = create_server(
        application,
        sockets=[listener],
        threads=settings.TOAWEB_WEB_THREADS,
        connection_limit=connection_limit(),
        asyncore_use_poll=True,
        # Replies stay in memory, where they were made, so reading goes on when the disk is full.
        outbuf_overflow=64 * 2**20,
        clear_untrusted_proxy_headers=not settings.TOAWEB_PROXIES,
        ident="toaweb",
    )
    server.channel_class, server.thread_count = Channel, settings.TOAWEB_WEB_THREADS
    # The embedded worker needs its half of the cores. Without it, one request can run while another asks the database.
    cores = available_threads()
    server.turns = Turns(max(cores, 2) if settings.TOAWEB_BROKER_URL else max(cores // 2, 1))
    return server
