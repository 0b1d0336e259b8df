"""Getting a download or a drawing: a quick one is made on the spot, a slow one once by a worker, and cached."""

import hashlib
import threading
from contextlib import suppress
from datetime import timedelta
from itertools import chain
from tempfile import SpooledTemporaryFile

from django.conf import settings
from django.db import IntegrityError
from django.db.models import Q
from django.http import Http404
from django.utils import timezone, translation
from django.utils.module_loading import import_string

from errormaps import Json
from errormaps.jobs import lifecycle, waiting
from errormaps.jobs.kinds import EXPORT_KINDS, OnProgress, Save
from errormaps.models import UNFINISHED, Block, Comparison, Job, Tile
from errormaps.refusals import Refusal
from errormaps.store import disk, file_cache
from errormaps.store.database import OUTAGES, writing
from errormaps.store.file_cache import Packed
from errormaps.store.lookup import finished
from errormaps.work import comparisons
from errormaps.work.exports import GEOJSON, Export, Order
from errormaps.work.summaries import failure_of
from locator import ENGINE_VERSION, InputError
from locator.caching import SizedCache

# Where a worker looks for the export that a job names.
TABLES = ("errormaps.work.exports.EXPORTS", "errormaps.work.drawings.DRAWINGS", "errormaps.studies.exports.EXPORTS")
# The contours of a smaller map take a tenth of a second or so, and the paper's has 20,000 cells.
LARGE_CELLS = 60_000
IN_MEMORY_BYTES = 128 * 2**20
# How often a held request looks whether the workers are still there.
RECHECK_SECONDS = 2
# Requests that waited for a failed order all learn why. Later ones order it again.
FAILURE_TTL = timedelta(seconds=5)

_recent: SizedCache[Packed] = SizedCache(32 * 2**20, lambda file: sum(map(len, file.parts)))
_fallback_lock = threading.Lock()


def key_of(export: Export, order: Order) -> str:
    """A finished job changes only its name. So names, the options, the language and the release decide a file."""
    parts: list[object] = [_id_of(export), order.saved.id, order.options, order.site, translation.get_language()]
    if export.media_type != GEOJSON:
        related = Q(parent=order.saved.id) | Q(pk__in=[source.id for source in _sources(order)])
        named = Job.objects.filter(related).exclude(kind__in=EXPORT_KINDS).order_by("pk")
        parts += [order.saved.name, *named.values_list("pk", "name", "deleted")]
    return hashlib.sha256(repr((parts, settings.VERSION, ENGINE_VERSION)).encode()).hexdigest()[:32]


def obtain(export: Export, order: Order) -> Packed:
    """409 unless the work is done. This may hold the request, so see `errormaps.jobs.waiting`."""
    sources = [finished(source).id for source in _sources(order)]
    if export.maker == "web":
        return _make(export, order)
    key, mapped = key_of(export, order), [*sources, order.options.get("other", "")]
    large = Block.objects.filter(job__in=mapped, first_cell__gte=LARGE_CELLS).exists()
    if export.maker == "by size" and not large:
        return _recent.get(key, lambda: _make(export, order))
    kind = export.job_kind or ("contours" if export.media_type == GEOJSON else "large_export" if large else "export")
    while (file := file_cache.find(key)) is None:
        if lifecycle.has_worker(kind):
            _enqueue(Job(id=key, kind=kind, parent_id=sources[0]), export, order)
            waiting.wait_for_end([key], RECHECK_SECONDS)
        elif _fallback_lock.acquire(blocking=False):
            # Results must open with no worker and no space, so this process makes them then, one at a time.
            try:
                return _recent.get(key, lambda: _make_and_try_to_cache(key, sources[0], export, order))
            finally:
                _fallback_lock.release()
        else:
            waiting.sleep(0.25)
    return file


def run_export(tile: Tile, progress: OnProgress) -> Save:
    job, asked = tile.job, tile.job.request
    export = next(export for export in chain(*map(import_string, TABLES)) if _id_of(export) == asked["export"])
    order = Order(export.model._default_manager.get(pk=asked["saved"]), asked["options"], asked["site"])
    with translation.override(asked["language"]):
        try:
            file = _make(export, order)
        except (Refusal, InputError) as error:
            refusal = error if isinstance(error, Refusal) else Refusal.of(error)
            reply: Json = refusal.error | {"status": refusal.status}
            return lambda: reply
    return lambda: file_cache.store(job.id, str(job.parent_id), file)


def _id_of(export: Export) -> str:
    return f"{export.model.__name__} {export.name}"


def _sources(order: Order) -> list[Job]:
    return [*comparisons.evaluations_of(order.saved)] if isinstance(order.saved, Comparison) else [order.saved]


def _make(export: Export, order: Order) -> Packed:
    with SpooledTemporaryFile(IN_MEMORY_BYTES) as stream:
        export.write(order, stream)
        return file_cache.pack(stream)


def _make_and_try_to_cache(key: str, job_id: str, export: Export, order: Order) -> Packed:
    file = _make(export, order)
    if not disk.is_full():
        with suppress(IntegrityError, *OUTAGES), writing():
            file_cache.store(key, job_id, file)
    return file


def _enqueue(job: Job, export: Export, order: Order) -> None:
    """The job's id is the file's key, so many requests make one job."""
    same = Job.objects.filter(pk=job.id)
    if earlier := same.first():
        if earlier.status in UNFINISHED:
            return
        if earlier.ended and timezone.now() - earlier.ended < FAILURE_TTL and earlier.result:
            raise Refusal(**earlier.result)
        if earlier.ended and timezone.now() - earlier.ended < FAILURE_TTL and earlier.failure:
            raise Refusal(None, "export_failed", str(failure_of(earlier)), status=500)
    job.request = {
        "export": _id_of(export),
        "saved": order.saved.id,
        "options": order.options,
        "site": order.site,
        "language": translation.get_language(),
    }
    with suppress(IntegrityError), writing():  # Another request was quicker.
        if not lifecycle.lock(str(job.parent_id)):
            raise Http404
        same.exclude(status__in=UNFINISHED).delete()
        if not same.exists() and file_cache.find(job.id) is None:
            lifecycle.submit(job)
