"""/healthz: whether a job submitted now would be computed."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from errormaps.jobs import broker, progress
from errormaps.jobs.heartbeats import live_workers, starting
from errormaps.jobs.kinds import EXPORT_KINDS
from errormaps.models import Job, Status
from errormaps.store import disk
from errormaps.store.database import OUTAGES


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        workers, asked_for = live_workers().count(), Job.objects.exclude(kind__in=EXPORT_KINDS)
        jobs = {str(status): asked_for.filter(status=status).count() for status in (Status.QUEUED, Status.RUNNING)}
        database = "full" if disk.is_full() else "ok"
    except OUTAGES:
        workers, jobs, database = 0, None, "down"
    reachable = broker.is_reachable()
    if database == "down":
        status = "down"
    elif starting.is_set():
        status = "starting"
    else:
        status = "ok" if database == "ok" and reachable and workers else "degraded"
    report = {
        "status": status,
        "database": database,
        "broker": "ok" if reachable else "down",
        "workers": workers,
        "jobs": jobs,
        "mode": "scaled" if settings.TOAWEB_BROKER_URL else "embedded",
        "version": settings.VERSION,
    }
    return JsonResponse(report, status=200 if status == "ok" else 503)


@require_safe
@never_cache
def still_starting(request: HttpRequest) -> HttpResponse:
    """For the pages' notice. They cannot ask /healthz, because browsers log its 503 as an error."""
    return HttpResponse(status=202 if starting.is_set() else 204)


def page_context(request: HttpRequest) -> dict[str, Any]:
    return {"starting_notice": progress.starting_notice}
