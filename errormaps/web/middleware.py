"""What every request passes through, access and size apart: language, trailing slashes, and what ASGI needs."""

from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import nullcontext, suppress

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.http import (
    FileResponse,
    HttpRequest,
    HttpResponseBase,
    HttpResponsePermanentRedirect,
    StreamingHttpResponse,
)
from django.middleware.common import CommonMiddleware
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

from errormaps.store import connection_pool

Handler = Callable[[HttpRequest], HttpResponseBase]


class LanguageMiddleware(LocaleMiddleware):
    """`?lang=` wins over the language cookie and Accept-Language."""

    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        if asked := request.GET.get("lang"):
            with suppress(LookupError):
                request.LANGUAGE_CODE = translation.get_supported_language_variant(asked.lower().replace("_", "-"))
                translation.activate(request.LANGUAGE_CODE)


class _RedirectKeepingMethod(HttpResponsePermanentRedirect):
    status_code = 308


class TrailingSlashMiddleware(CommonMiddleware):
    """After a 301, a client would turn its POST into a GET and take the list it gets for success."""

    response_redirect_class = _RedirectKeepingMethod


def pool_connections(get_response: Handler) -> Handler:
    """Under WSGI the server's threads keep their own."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with connection_pool.borrowed() if isinstance(request, ASGIRequest) else nullcontext():
            return get_response(request)

    return middleware


def stream_asynchronously(get_response: Handler) -> Handler:
    """Under ASGI, Django would read a download into memory before it sent any."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if isinstance(request, ASGIRequest) and isinstance(response, StreamingHttpResponse):
            response.streaming_content = _one_at_a_time(iter(response), stored=not isinstance(response, FileResponse))
        return response

    return middleware


async def _one_at_a_time(parts: Iterator[bytes], stored: bool) -> AsyncIterator[bytes]:
    def read() -> bytes | None:
        with connection_pool.borrowed() if stored else nullcontext():
            return next(parts, None)

    while (part := await sync_to_async(read)()) is not None:
        yield part
