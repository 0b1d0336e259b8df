"""Why a request is not served, in the words and the shape that the caller gets."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from locator import InputError


class Refusal(Exception):
    """One error of a reply. `extra` becomes further members of it, such as `choices`."""

    def __init__(
        self,
        field: str | None,
        code: str,
        message: str,
        *,
        status: int = 400,
        retry_after_seconds: int | None = None,
        **extra: Any,
    ) -> None:
        super().__init__(message)
        self.status = status
        self.error = {"field": field or None, "code": code, "message": message, **extra}
        self.headers = {} if retry_after_seconds is None else {"Retry-After": str(retry_after_seconds)}

    @classmethod
    def of(cls, error: InputError, under: str = "") -> "Refusal":
        """The library's error in the caller's language. `under` is where the faulty object sits in the request."""
        error = error.within(under) if under else error
        return cls(error.field, error.code, translate(error.message.template, error.message.params))


def translate(template: str, params: Mapping[str, Any]) -> str:
    return _(template) % params


def not_found() -> Refusal:
    message = _("There is nothing at this address. Check that the link is whole; its owner may have deleted it.")
    return Refusal(None, "not_found", message, status=404)


def bad_request() -> Refusal:
    return Refusal(None, "malformed", _("The request is malformed, or has too many fields or files."))


def database_away() -> Refusal:
    message = _("The database is not answering. Saved work is safe; try again in a moment.")
    return Refusal(None, "unavailable", message, status=503, retry_after_seconds=2)


def disk_full() -> Refusal:
    message = _(
        "The service's disk is full, so nothing new can be stored. Saved work is safe and still opens. "
        "Delete work that you no longer need, or ask whoever runs the service to free some space."
    )
    return Refusal(None, "disk_full", message, status=507)


def no_room(size: int) -> Refusal:
    message = _(
        "This file needs about %(size)s MB on the service's disk, and there is not that much free. Nothing was stored. "
        "Send a smaller one, delete work that you no longer need, or ask whoever runs the service to free some space."
    )
    return Refusal(None, "disk_full", message % {"size": f"{math.ceil(size / 2**20):,}"}, status=507)
