"""Failures outside a view: JSON under /api/, a short page elsewhere."""

import sys

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.defaults import page_not_found

from errormaps import refusals
from errormaps.refusals import Refusal
from errormaps.store import disk
from errormaps.store.database import OUTAGES


def is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def refuse(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    if is_api(request):
        body = {"errors": [refusal.error]}
        plain = {"ensure_ascii": False}
        return JsonResponse(body, status=refusal.status, headers=refusal.headers, json_dumps_params=plain)
    # Rendered without the request: its context would ask the database, which may be what failed.
    page = render_to_string("errormaps/refusal.html", {"message": refusal.error["message"]})
    return HttpResponse(page, status=refusal.status, headers=refusal.headers)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        message = _("The service does not answer to this host name. Add the name to TOAWEB_ALLOWED_HOSTS.")
        return refuse(request, Refusal(None, "unknown_host", message))
    return refuse(request, refusals.bad_request())


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(request, Refusal(None, "forbidden", _("Your account may not do this."), status=403))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _("The form is out of date or came from another site. Allow cookies, reload the page and try again.")
    return refuse(request, Refusal(None, "cross_site", message, status=403))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(request, refusals.not_found()) if is_api(request) else page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if disk.is_cause_of(sys.exception()):
        return refuse(request, refusals.disk_full())
    if isinstance(sys.exception(), OUTAGES):
        return refuse(request, refusals.database_away())
    message = _("The service met a fault of its own. Its log has the details; please tell whoever runs it.")
    return refuse(request, Refusal(None, "server_error", message, status=500))
