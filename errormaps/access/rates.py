"""Rate limits, counted in each web process's memory so that a request costs no write and needs no Redis."""

import math
import threading
import time
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from errormaps.refusals import Refusal

WINDOW_SECONDS = 60


class Tally:
    """Counts by caller in the current minute. DRF's throttles keep every request's time, which is slow at our rates."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.reset()

    def reset(self) -> None:
        self._counts: dict[tuple[str, str], int] = {}
        self._ends = time.monotonic() + WINDOW_SECONDS

    def count(self, activity: str, caller: str, limit: int) -> None:
        with self._lock:
            if time.monotonic() >= self._ends:
                self.reset()
            used = self._counts[activity, caller] = self._counts.get((activity, caller), 0) + 1
            seconds = max(math.ceil(self._ends - time.monotonic()), 1)
        if used > limit:
            message = _("Too many requests: the limit is %(limit)d a minute. Try again in %(seconds)d s.")
            params = {"limit": limit, "seconds": seconds}
            raise Refusal(None, "throttled", message % params, status=429, retry_after_seconds=seconds)


tally = Tally()


def address_of(request: HttpRequest) -> str:
    """Only the entries that our own proxies added to X-Forwarded-For are believed."""
    forwarded = request.headers.get("X-Forwarded-For", "")
    hops = [*filter(None, map(str.strip, forwarded.split(","))), request.META.get("REMOTE_ADDR", "")]
    return str(hops[max(len(hops) - 1 - settings.TOAWEB_PROXIES, 0)])[:64]


def caller_of(request: Request) -> str:
    """Not the owner cookie: anyone can have as many of those as they like."""
    return f"user {request.user.pk}" if request.user.is_authenticated else f"address {address_of(request)}"


class CallerThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        if request.method in SAFE_METHODS:
            tally.count("read", caller_of(request), settings.TOAWEB_MAX_READS_PER_MINUTE)
        else:
            tally.count("write", caller_of(request), settings.TOAWEB_MAX_WRITES_PER_MINUTE)
        return True
