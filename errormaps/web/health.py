"""/healthz: whether a job submitted now would be computed."""

from django.conf import settings
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from errormaps.jobs import broker
from errormaps.jobs.worker import live_workers
from errormaps.models import Job, Status
from errormaps.store.database import OUTAGES


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        workers = live_workers().count()
        jobs = {str(status): Job.objects.filter(status=status).count() for status in (Status.QUEUED, Status.RUNNING)}
    except OUTAGES:
        workers, jobs = 0, None
    reachable = broker.is_reachable()
    healthy = jobs is not None and reachable and workers > 0
    report = {
        "status": "ok" if healthy else "down" if jobs is None else "degraded",
        "database": "down" if jobs is None else "ok",
        "broker": "ok" if reachable else "down",
        "workers": workers,
        "jobs": jobs,
        "mode": "scaled" if settings.TOAWEB_BROKER_URL else "embedded",
        "version": settings.VERSION,
    }
    return JsonResponse(report, status=200 if healthy else 503)
