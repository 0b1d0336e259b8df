"""Logging in to the API, by session or by token, and what TOAWEB_REQUIRE_LOGIN closes."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import authentication
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from errormaps.access.owners import digest
from errormaps.models import ApiToken
from errormaps.refusals import Refusal


class SessionAuthentication(authentication.SessionAuthentication):
    def enforce_csrf(self, request: Request) -> None:
        """`refuse_cross_site` has done this already, and for anonymous owners too."""


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, None] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = ApiToken.objects.select_related("user").filter(hash=digest(secret.strip())).first()
        if token is None or not token.user.is_active:
            message = _("This API token is unknown or revoked. Ask whoever runs the service for a new one.")
            raise Refusal(None, "not_authenticated", message, status=401)
        return token.user, None


def require_login(request: Request) -> None:
    """A page names the account that it was opened for, so that its work never goes to nobody, or to another."""
    if request.headers.get("X-Account") not in (None, str(request.user.pk)):
        raise Refusal(
            None, "not_authenticated", _("Your login has ended. Log in again: the draft is kept."), status=401
        )
    if settings.TOAWEB_REQUIRE_LOGIN and not request.user.is_authenticated:
        message = _("Log in first, or send an API token in the header “Authorization: Bearer TOKEN”.")
        raise Refusal(None, "not_authenticated", message, status=401)


class LoginWhereRequired(BasePermission):
    """Writing and computing always need the login; reading by a link does unless links are open."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not (request.method in SAFE_METHODS and settings.TOAWEB_OPEN_LINKS):
            require_login(request)
        return True
