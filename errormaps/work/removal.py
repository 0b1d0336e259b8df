"""Deleting work without breaking the comparisons that use it."""

from errormaps.jobs import lifecycle
from errormaps.models import Comparison, Job, Member, Saved, Status
from errormaps.store.database import writing


def delete(saved: Saved) -> None:
    with writing():
        if isinstance(saved, Comparison):
            _delete_comparison(saved.id)
        else:
            _delete_job(saved.id)


def _delete_job(job_id: str) -> None:
    # The update locks the row, so no comparison can take the job up between the check below and the deletion.
    job = Job.objects.filter(pk=job_id)
    if not job.update(deleted=True, parent=None):
        return
    for child in Comparison.objects.filter(parent=job_id).values_list("pk", flat=True):
        _delete_comparison(child)
    for child in Job.objects.filter(parent=job_id).values_list("pk", flat=True):
        _delete_job(child)
    if not Member.objects.filter(evaluation=job_id).exists():
        lifecycle.end(job_id, Status.CANCELLED)
        job.only("pk").delete()


def _delete_comparison(comparison_id: str) -> None:
    used = Job.objects.filter(pk__in=Member.objects.filter(comparison=comparison_id).values("evaluation"))
    locked = list(used.select_for_update().order_by("pk").values_list("pk", "deleted"))
    Comparison.objects.filter(pk=comparison_id).delete()
    for job_id, deleted in locked:
        if deleted:
            _delete_job(job_id)
