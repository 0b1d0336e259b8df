"""The guards that browsers need: cross-site requests, the content policy, the owner cookie and login attempts."""

import re
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from rest_framework.permissions import SAFE_METHODS

from errormaps.access import owners, rates
from errormaps.refusals import Refusal
from errormaps.web.middleware import Handler
from errormaps.web.refusal_pages import is_api, refuse


def refuse_cross_site(get_response: Handler) -> Handler:
    """CSRF protection for the API. Browsers say where a request comes from; scripts say nothing, and need no token."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method not in SAFE_METHODS and is_api(request) and _is_cross_site(request):
            message = _(
                "This request came from another site's page. If the service is behind a proxy, "
                "set TOAWEB_PUBLIC_URL to the address that people use."
            )
            return refuse(request, Refusal(None, "cross_site", message, status=403))
        return get_response(request)

    return middleware


def _is_cross_site(request: HttpRequest) -> bool:
    source = request.headers.get("Origin") or request.headers.get("Referer") or ""
    origin = re.match(r"[^/]*(//[^/]*)?", source.lower())
    assert origin
    if origin[0] in settings.CSRF_TRUSTED_ORIGINS:
        return False
    # Browsers send this header only over TLS and to loopback; on a plain LAN address there is just the origin.
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    return bool(source) and origin[1] != f"//{request.get_host().lower()}"


def tile_source(url: str) -> str | None:
    """The tile server as a policy source, or None if its address cannot be made into one."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return None
    if not parts.netloc:
        return "" if not url or url.startswith("/") else None
    # Leaflet fills in {s}; a policy can only have a wildcard for whole leading labels.
    host = re.sub(r"^.*\}[^.]*\.", "*.", parts.netloc.rpartition("@")[2])
    if parts.scheme not in ("http", "https", "") or not re.fullmatch(r"(\*\.)?[\w.-]+(:\d+)?", host, re.ASCII):
        return None
    return f"{parts.scheme}://{host}" if parts.scheme else host


def content_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        images = f"'self' data: blob: {tile_source(settings.TOAWEB_TILE_URL) or ''}".strip()
        response["Content-Security-Policy"] = (
            f"default-src 'self'; script-src 'self'; style-src 'self'; img-src {images}; object-src 'none'; "
            "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
        )
        return response

    return middleware


def owner_cookie(get_response: Handler) -> Handler:
    """Pages set the cookie before their scripts make any request, so parallel requests never get different ones."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        page = response.status_code == 200 and response.get("Content-Type", "").startswith("text/html")
        if page or response.status_code == 201:
            owners.set_cookie(request, response)
        if (page or is_api(request)) and not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return middleware


def limit_logins(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method == "POST" and request.path_info.endswith("/login/"):
            try:
                rates.tally.count("login", rates.address_of(request), settings.TOAWEB_MAX_LOGINS_PER_MINUTE)
            except Refusal as refusal:
                return refuse(request, refusal)
        return get_response(request)

    return middleware
