"""Finding saved work by the id in a link."""

import re
from typing import TypeVar

from django.http import Http404
from django.utils.translation import gettext as _

from errormaps.models import Job, Saved, Status, Upload
from errormaps.refusals import Refusal

SavedT = TypeVar("SavedT", bound=Saved)
JobT = TypeVar("JobT", bound=Job)


def is_id(text: str) -> bool:
    return bool(re.fullmatch("[0-9a-f]{32}", text))


def find(model: type[SavedT], id: str, *, whole: bool = False) -> SavedT:
    """404 unless it is there. Unless `whole`, a job's request, which may hold a large region, is read when used."""
    found = model._default_manager.filter(pk=id if is_id(id) else "")
    if issubclass(model, Job):
        found = found.filter(deleted=False).defer(*[] if whole else ["request"])
    elif issubclass(model, Upload):
        found = found.filter(deleted=False)
    for saved in found:
        return saved
    raise Http404


def finished(job: JobT) -> JobT:
    """409 unless it is done."""
    if job.status == Status.DONE:
        return job
    if job.status in (Status.FAILED, Status.CANCELLED):
        raise Refusal(None, "no_result", _("The job failed or was cancelled, so it has no result."), status=409)
    message = _("The job is not done yet. Wait until its status is “done”, then ask again.")
    raise Refusal(None, "not_done", message, status=409, retry_after_seconds=1)
