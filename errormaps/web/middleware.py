"""What every request passes through, access apart: language, trailing slashes and size."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware
from django.middleware.locale import LocaleMiddleware
from django.utils import translation
from django.utils.translation import gettext as _

from errormaps.models import UPLOADS
from errormaps.refusals import Refusal, bad_request
from errormaps.web.refusal_pages import refuse

Handler = Callable[[HttpRequest], HttpResponseBase]

# A file of exactly the limit must get through with its form fields around it.
MULTIPART_ALLOWANCE_BYTES = 64 * 1024
UPLOAD_PATHS = {f"/api/v1/{model.KIND}s/" for model in UPLOADS}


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


def _limit_bytes(path: str) -> int:
    return int(settings.TOAWEB_MAX_UPLOAD_BYTES if path in UPLOAD_PATHS else settings.TOAWEB_MAX_BODY_BYTES)


def most_received_bytes(path: str) -> int:
    """The server hangs up on a larger body, and many clients then never read the reply. One below this size is taken
    in, and refused politely."""
    return (2 if path in UPLOAD_PATHS else 10) * _limit_bytes(path) + 2**20


def body_too_large(path: str = "") -> Refusal:
    message = _("The request is larger than the limit of %(limit)s MB. Send less at a time.")
    return Refusal(None, "too_large", message % {"limit": f"{_limit_bytes(path) / 2**20:.4g}"})


def limit_body(get_response: Handler) -> Handler:
    """Django's own limit leaves out uploaded files."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        allowance = MULTIPART_ALLOWANCE_BYTES if request.content_type == "multipart/form-data" else 0
        try:
            length = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:
            return refuse(request, bad_request())
        if length > _limit_bytes(request.path_info) + allowance:
            return refuse(request, body_too_large(request.path_info))
        return get_response(request)

    return middleware
