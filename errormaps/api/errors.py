"""Every failure of the API as {"errors": [{"field", "code", "message"}]}."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, SuspiciousOperation
from django.http import Http404
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.settings import api_settings

from errormaps.refusals import Refusal, bad_request, database_away, disk_full, not_found
from errormaps.store import disk
from errormaps.store.database import OUTAGES
from locator import InputError

logger = logging.getLogger(__name__)

MAX_ERRORS = 100


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        return Response({"errors": list(islice(_flatten(error.detail, ()), MAX_ERRORS))}, status=400)
    refusal = _as_refusal(error, context["view"])
    if refusal is None:
        return None
    headers = refusal.headers | ({"WWW-Authenticate": "Bearer"} if refusal.status == 401 else {})
    return Response({"errors": [refusal.error]}, status=refusal.status, headers=headers)


def _flatten(detail: Any, path: tuple[str, ...]) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key == api_settings.NON_FIELD_ERRORS_KEY else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield {"field": ".".join(path) or None, "code": detail.code or "invalid", "message": str(detail)}


def _as_refusal(error: Exception, view: Any) -> Refusal | None:
    match error:
        case Refusal():
            return error
        case InputError():
            return Refusal.of(error)
        case Http404() | ObjectDoesNotExist() | exceptions.NotFound():
            return not_found()
        case exceptions.MethodNotAllowed():
            message = _("This address takes only these methods: %(methods)s.")
            methods = ", ".join(view.allowed_methods)
            return Refusal(None, "method_not_allowed", message % {"methods": methods}, status=405)
        case exceptions.UnsupportedMediaType():
            message = _("Send the body with the header “Content-Type: %(type)s”.")
            wanted = view.get_parsers()[0].media_type
            return Refusal(None, "unsupported_media_type", message % {"type": wanted}, status=415)
        case exceptions.APIException():
            return Refusal(None, error.default_code, str(error.detail), status=error.status_code)
        case SuspiciousOperation() | MultiPartParserError():
            return bad_request()
        case _ if disk.is_cause_of(error):
            logger.error("A write found no space: %s", error)
            return disk_full()
        case _ if isinstance(error, OUTAGES):
            logger.warning("The database did not answer: %s", error)
            return database_away()
    return None
