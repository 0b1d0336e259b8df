"""Contours as gzipped GeoJSON, made once: kept in memory, and in the database too when they were slow to make."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.db import IntegrityError
from django.utils.translation import get_language

from errormaps.models import Drawing
from errormaps.store.caching import squeeze
from errormaps.store.database import writing
from locator.caching import SizedCache

SLOW_SECONDS = 0.5
# Anyone with the link can ask for any thresholds, so what is stored for them has to be bounded.
STORED_FOR_A_JOB = 20

_recent: SizedCache[bytes] = SizedCache(32 * 2**20, len)


def key_of(*inputs: Any) -> str:
    """Finished evaluations never change, so their ids, the options, the language and the release decide a drawing."""
    return hashlib.sha256(repr((inputs, get_language(), settings.VERSION)).encode()).hexdigest()


def gzipped(key: str, job_id: str, draw: Callable[[], dict[str, Any]]) -> bytes:
    return _recent.get(key, lambda: _stored_or_drawn(key, job_id, draw))


def _stored_or_drawn(key: str, job_id: str, draw: Callable[[], dict[str, Any]]) -> bytes:
    for data in Drawing.objects.filter(key=key).values_list("data", flat=True):
        return bytes(data)
    began = time.perf_counter()
    data = squeeze(json.dumps(draw(), ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode())
    if time.perf_counter() - began >= SLOW_SECONDS:
        # Another process may have stored the same drawing meanwhile, or the job may be gone.
        with suppress(IntegrityError), writing():
            Drawing.objects.create(key=key, job_id=job_id, data=data)
            oldest = Drawing.objects.filter(job_id=job_id).order_by("-created").values_list("key", flat=True)
            Drawing.objects.filter(key__in=list(oldest[STORED_FOR_A_JOB:])).delete()
    return data
