"""Gzip for static files and large JSON replies."""

import gzip
import re

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers

from errormaps.web.middleware import Handler
from locator.caching import SizedCache

SMALLEST_BYTES = 4096
TEXT = re.compile(r"text/(css|javascript)|application/(geo\+)?json")

# There is no collectstatic step to compress files ahead of time, so each is compressed when first asked for.
_static_files: SizedCache[bytes] = SizedCache(16 * 2**20, len)


def _gzip(data: bytes) -> bytes:
    # The lowest level takes a fifth of the time of the default, for a fifth more bytes.
    return gzip.compress(data, compresslevel=1, mtime=0)


def accepts_gzip(request: HttpRequest) -> bool:
    return bool(re.search(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", request.headers.get("Accept-Encoding", "")))


def compress(get_response: Handler) -> Handler:
    """Only 200 replies: a 201 holds the edit token, and compressing a secret beside the caller's text can leak it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if (
            response.status_code != 200
            or request.method == "HEAD"
            or response.has_header("Content-Encoding")
            or not TEXT.match(response.get("Content-Type", ""))
            or int(response.get("Content-Length", "0")) < SMALLEST_BYTES
        ):
            return response
        patch_vary_headers(response, ["Accept-Encoding"])
        if not accepts_gzip(request):
            return response
        if isinstance(response, HttpResponse):
            response.content = packed = _gzip(response.content)
        elif isinstance(response, FileResponse) and response.has_header("ETag"):
            packed = _static_files.get((request.path, response["ETag"]), lambda: _gzip(response.getvalue()))
            response.streaming_content = [packed]
        else:
            return response
        response["Content-Encoding"] = "gzip"
        response["Content-Length"] = len(packed)
        return response

    return middleware
