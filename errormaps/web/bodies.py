"""The limits on a request's body. Django's own leaves out uploaded files, and under ASGI it stores any body whole."""

import logging
import threading
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.jobs import waiting
from errormaps.models import UPLOADS
from errormaps.refusals import Refusal, bad_request, no_room
from errormaps.store import disk
from errormaps.web.middleware import Handler
from errormaps.web.refusal_pages import refuse

logger = logging.getLogger(__name__)

Receive = Callable[[], Awaitable[Any]]

# A file of exactly the limit must get through with its form fields around it.
MULTIPART_ALLOWANCE_BYTES = 64 * 1024
UPLOAD_PATHS = {f"/api/v1/{model.KIND}s/" for model in UPLOADS}
# Django keeps a large body in a temporary file, and copies the uploaded files out of that.
TEMPORARY_COPIES = 2
NO_SPACE = "toaweb.no_space"  # a key of the ASGI scope


def _limit_bytes(path: str) -> int:
    return int(settings.TOAWEB_MAX_UPLOAD_BYTES if path in UPLOAD_PATHS else settings.TOAWEB_MAX_BODY_BYTES)


def body_too_large(path: str = "") -> Refusal:
    message = _("The request is larger than the limit of %(limit)s MB. Send less at a time.")
    return Refusal(None, "too_large", message % {"limit": f"{_limit_bytes(path) / 2**20:.4g}"})


def limit_body(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        allowance = MULTIPART_ALLOWANCE_BYTES if request.content_type == "multipart/form-data" else 0
        try:
            length = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:
            return refuse(request, bad_request())
        if length > _limit_bytes(request.path_info) + allowance:
            return refuse(request, body_too_large(request.path_info))
        if NO_SPACE in getattr(request, "scope", ()):
            return refuse(request, no_room(TEMPORARY_COPIES * length))
        return get_response(request)

    return middleware


@dataclass
class BodyLimit:
    """ASGI middleware. It keeps from Django a body that `limit_body` will refuse, and notices a client that leaves."""

    application: Callable[[Any, Receive, Any], Awaitable[None]]

    async def __call__(self, scope: Json, receive: Receive, send: Any) -> None:
        body = _Body(scope, receive)
        waiting.disconnected.set(body.disconnected)
        try:
            return await self.application(scope, body.receive, send)
        except OSError as error:  # A large body goes to a temporary file.
            logger.error("A request's body could not be stored: %s", str(error))
        scope[NO_SPACE], body.is_delivered = True, False
        return await self.application(scope, body.receive, send)


class _Body:
    def __init__(self, scope: Json, receive: Receive) -> None:
        self.disconnected, self.is_delivered = threading.Event(), False
        self._scope, self._receive = scope, receive
        self._stated_bytes = int(dict(scope.get("headers", ())).get(b"content-length", 0))
        self._received_bytes, self._has_more = 0, True

    async def receive(self) -> Any:
        if self.is_delivered:
            return await self._next()
        limit = _limit_bytes(self._scope["path"]) + MULTIPART_ALLOWANCE_BYTES
        if settings.FILE_UPLOAD_MAX_MEMORY_SIZE < self._size() <= limit and not self._has_space():
            self._scope[NO_SPACE] = True
        if self._size() <= limit and NO_SPACE not in self._scope:
            message = await self._next()
            if self._has_more:
                return message
        else:
            # Many clients read the reply only once they have sent everything, so within reason the rest is let in.
            while self._has_more and self._size() <= 10 * limit:
                await self._next()
            message = {"type": "http.disconnect" if self.disconnected.is_set() else "http.request"}
        if self._received_bytes and not self._stated_bytes:  # Sent in chunks. Django's parsers need the length.
            self._scope["headers"] = [*self._scope["headers"], (b"content-length", b"%d" % self._received_bytes)]
        self.is_delivered = True
        return message

    def _size(self) -> int:
        return max(self._stated_bytes, self._received_bytes)

    def _has_space(self) -> bool:
        return disk.has_temporary_space(TEMPORARY_COPIES * self._size() - self._received_bytes)

    async def _next(self) -> Any:
        message = await self._receive()
        self._received_bytes += len(message.get("body", b""))
        self._has_more = message.get("more_body", False)
        if message["type"] == "http.disconnect":
            self.disconnected.set()
        return message
