"""Deleting work without breaking the other work that uses it."""

from errormaps.jobs import lifecycle
from errormaps.models import CachedFile, Comparison, Job, Member, Saved, Status, Upload, Use
from errormaps.store import disk
from errormaps.store.database import writing


def delete(saved: Saved) -> None:
    disk.release_reserve()
    with writing():
        if isinstance(saved, Comparison):
            _delete_comparison(saved.id)
        elif isinstance(saved, Upload):
            Upload.objects.filter(pk=saved.id).update(deleted=True)
            _drop_unused_uploads([saved.id])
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
        held = list(Use.objects.filter(job=job_id).values_list("upload", flat=True))
        job.only("pk").delete()
        _drop_unused_uploads(held)


def _drop_unused_uploads(upload_ids: list[str]) -> None:
    # Locked first, so that of two jobs deleted together the later sees that the other's use has gone.
    uploads = Upload.objects.filter(pk__in=upload_ids)
    list(uploads.select_for_update().order_by("pk").values_list("pk"))
    uploads.filter(deleted=True, uses=None).only("pk").delete()


def _delete_comparison(comparison_id: str) -> None:
    used = Job.objects.filter(pk__in=Member.objects.filter(comparison=comparison_id).values("evaluation"))
    locked = list(used.select_for_update().order_by("pk").values_list("pk", "deleted"))
    # Its reports are kept with its evaluations.
    CachedFile.objects.filter(job__in=used).delete()
    Comparison.objects.filter(pk=comparison_id).delete()
    for job_id, deleted in locked:
        if deleted:
            _delete_job(job_id)
