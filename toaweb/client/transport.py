"""HTTP, with the standard library alone."""

import json
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from toaweb.client.errors import ApiError, Problem, UnreachableError
from toaweb.client.forms import Form

Json = dict[str, Any]

LOOPBACK = ("127.0.0.1", "localhost", "::1")


class _NoRedirects(HTTPRedirectHandler):
    """Following one would turn a POST into a GET, and could hand the token to another host."""

    def redirect_request(self, *details: Any) -> None:
        return None


class Transport:
    def __init__(self, url: str, token: str | None, language: str | None, timeout_seconds: float) -> None:
        address = urlsplit(url)
        if address.scheme not in ("http", "https") or not address.hostname:
            raise ValueError(f"{url!r} is not the address of a service. Write it like http://127.0.0.1:8000.")
        self.url = url.rstrip("/").removesuffix("/api/v1")
        self.timeout_seconds = timeout_seconds
        self._headers = {"Accept-Language": language, "Authorization": token and f"Bearer {token.strip()}"}
        # An office's proxy cannot reach this machine's own service.
        self._opener = build_opener(_NoRedirects, ProxyHandler({} if address.hostname in LOOPBACK else None))

    def json(
        self, method: str, path: str, body: Json | Form | None = None, edit_token: str | None = None, **query: Any
    ) -> Json:
        with self._open(method, path, body, edit_token, query) as reply:
            data = reply.read()
        try:
            return dict(json.loads(data or b"{}"))
        except (TypeError, ValueError):
            raise self._foreign(reply.status) from None

    def save(self, path: str, target: Path, **query: Any) -> Path:
        """A download that breaks off leaves no file that looks whole."""
        partial = target.with_name(f".{target.name}.part")
        try:
            with self._open("GET", path, None, None, query) as reply, partial.open("wb") as stream:
                shutil.copyfileobj(reply, stream)
                if reply.length:
                    raise IncompleteRead(b"", reply.length)
            return partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    @contextmanager
    def _open(
        self, method: str, path: str, body: Json | Form | None, edit_token: str | None, query: Mapping[str, Any]
    ) -> Iterator[HTTPResponse]:
        headers = self._headers | {"X-Edit-Token": edit_token, "Content-Type": body and "application/json"}
        if isinstance(body, Form):
            headers |= body.headers
        asked = urlencode({name: value for name, value in query.items() if value is not None})
        request = Request(
            f"{self.url}/api/v1/{path}?{asked}".rstrip("?"),
            body if body is None or isinstance(body, Form) else json.dumps(body, default=_plain).encode(),
            {name: str(value) for name, value in headers.items() if value},
            method=method,
        )
        try:
            with self._send(request) as reply:
                yield reply
        except (URLError, HTTPException, ConnectionError, TimeoutError) as error:
            reason = getattr(error, "reason", error)
            raise UnreachableError(f"No answer from {self.url} ({reason}). Is `toaweb serve` running there?") from None

    def _send(self, request: Request) -> HTTPResponse:
        """A 429 means that nothing was done, so even a POST is safe to send again."""
        deadline = time.monotonic() + self.timeout_seconds
        while True:
            try:
                reply: HTTPResponse = self._opener.open(request, timeout=self.timeout_seconds)
                return reply
            except HTTPError as refusal:
                with refusal:
                    asked = refusal.headers.get("Retry-After", "")
                    pause_seconds = max(int(asked), 1) if asked.isdecimal() else 1
                    if refusal.code != 429 or time.monotonic() + pause_seconds > deadline:
                        raise self._error(refusal) from None
            time.sleep(pause_seconds)

    def _error(self, refusal: HTTPError) -> ApiError:
        if place := refusal.headers.get("Location"):
            message = f"{self.url} redirects to {place}. Give the client the service's own address."
            return ApiError(refusal.code, [Problem(None, "redirected", message)])
        try:
            errors = json.load(refusal)["errors"]
            return ApiError(refusal.code, [Problem(one["field"], one["code"], one["message"]) for one in errors])
        except (LookupError, TypeError, ValueError):
            return self._foreign(refusal.code)

    def _foreign(self, status: int) -> ApiError:
        message = f"{self.url} answered with status {status}, but not as a toaweb service does. Check the address."
        return ApiError(status, [Problem(None, "unexpected_reply", message)])


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, shapely's geometry, stored uploads, and the library's stations, grids and regions."""
    for method in ("tolist", "to_geojson"):
        if hasattr(value, method):
            return getattr(value, method)()
    if hasattr(value, "edit_token"):
        return value.id
    if hasattr(value, "__geo_interface__"):
        return value.__geo_interface__
    if hasattr(value, "__dataclass_fields__"):
        return {name: getattr(value, name) for name in value.__dataclass_fields__}
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON.")
