"""Who owns what: an account, a browser by its cookie, or the holder of an edit token. Secrets are stored hashed."""

import hashlib
import re
import secrets
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.request import Request

from errormaps.models import PROJECT_ITEMS, Project, Saved
from errormaps.refusals import Refusal

COOKIE = "toaweb_owner"
COOKIE_SECONDS = 400 * 24 * 3600  # the most that browsers allow; every page renews it


def new_secret() -> str:
    return secrets.token_hex(24)


def digest(secret: str) -> str:
    """A quick hash is enough: these secrets are random, so there is no dictionary to try."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def browser_secret(request: HttpRequest) -> str:
    """The owner cookie. A caller without one is given a new one, which the middleware may then send."""
    if not re.fullmatch("[0-9a-f]{48}", request.COOKIES.get(COOKIE, "")):
        request.COOKIES[COOKIE] = new_secret()
    return request.COOKIES[COOKIE]


def set_cookie(request: HttpRequest, response: HttpResponseBase) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(COOKIE, browser_secret(request), COOKIE_SECONDS, secure=secure, httponly=True, samesite="Lax")


def take_ownership(request: Request, saved: Saved) -> str:
    """Make the caller the owner of something new, and return its edit token."""
    if request.user.is_authenticated:
        # Not the browser as well: the next person to log in on it must not see this work.
        saved.user_id = request.user.pk
    else:
        saved.browser_hash = digest(browser_secret(request))
    token = new_secret()
    saved.edit_token_hash = digest(token)
    return token


def take_over(request: HttpRequest, user: Any, **signal: Any) -> None:
    """At a login, the work done in this browser without one becomes that account's alone."""
    browser_hash = digest(browser_secret(request))
    models: tuple[type[Saved], ...] = (*PROJECT_ITEMS, Project)
    for model in models:
        model._default_manager.filter(browser_hash=browser_hash).update(user=user, browser_hash="")


def owned_by(request: Request) -> Q:
    owned = Q(browser_hash=digest(browser_secret(request)))
    return owned | Q(user=request.user.pk) if request.user.is_authenticated else owned


def owns(request: Request, saved: Saved) -> bool:
    return (
        (request.user.is_authenticated and saved.user_id == request.user.pk)
        or saved.browser_hash == digest(browser_secret(request))
        or saved.edit_token_hash == digest(request.headers.get("X-Edit-Token", ""))
    )


def require_owner(request: Request, saved: Saved) -> None:
    if not owns(request, saved):
        message = _(
            "Only the owner may change this. Use the browser or account that made it, "
            "or send its edit_token in the X-Edit-Token header."
        )
        raise Refusal(None, "not_owner", message, status=403)
