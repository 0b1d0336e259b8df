"""Saved work as the JSON that callers get, in their language."""

from datetime import datetime

from django.conf import settings
from rest_framework.request import Request
from rest_framework.serializers import BooleanField

from errormaps import Json
from errormaps.access.owners import owns
from errormaps.api.serializers.strict import QuerySerializer
from errormaps.formats.wording.evaluation import evaluation_shown
from errormaps.formats.wording.parts import shown_json
from errormaps.jobs import progress
from errormaps.models import Evaluation, Job, Saved, Status
from errormaps.work.evaluations import scenario_of
from errormaps.work.summaries import failure_of, result_json, settings_of
from locator import ENGINE_VERSION


def absolute_url(request: Request, path: str) -> str:
    return settings.TOAWEB_PUBLIC_URL + path if settings.TOAWEB_PUBLIC_URL else request.build_absolute_uri(path)


def share_url(request: Request, saved: Saved) -> str:
    return str(absolute_url(request, saved.get_absolute_url()))


def timestamp(moment: datetime) -> str:
    return moment.isoformat().replace("+00:00", "Z")


def saved_json(request: Request, saved: Saved, status: str) -> Json:
    return {
        "id": saved.id,
        "name": saved.name,
        "status": status,
        "created": timestamp(saved.created),
        "share_url": share_url(request, saved),
        "owned": owns(request, saved),
    }


def job_json(request: Request, job: Job) -> Json:
    return saved_json(request, job, job.status) | {
        "progress": job.progress,
        "seconds_left": progress.seconds_left(job),
        "waiting_for": progress.waiting_for(job),
        "error": failure_of(job),
        "engine_version": job.engine_version,
        "outdated": job.status == Status.DONE and job.engine_version != ENGINE_VERSION,
    }


class OutlinesQuery(QuerySerializer):
    outlines = BooleanField(
        default=True, help_text="False: the settings name a stored `outline` in place of `region` and `districts`."
    )


def settings_json(request: Request, stored: Json) -> Json:
    if OutlinesQuery.read(request)["outlines"]:
        return settings_of(stored)
    return {field: value for field, value in stored.items() if field != "stations"}


def evaluation_json(request: Request, evaluation: Evaluation) -> Json:
    pending = evaluation.status in (Status.QUEUED, Status.RUNNING)
    return job_json(request, evaluation) | {
        "stations": evaluation.request["stations"],
        "settings": settings_json(request, evaluation.request),
        "result": evaluation.result and result_json(evaluation.result),
        "shown": None if pending else shown_json(evaluation_shown(scenario_of(evaluation), evaluation.result)),
    }
