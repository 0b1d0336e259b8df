"""Deleting work without breaking the other work that uses it."""

from collections.abc import Collection

from errormaps.jobs import lifecycle
from errormaps.models import (
    PROJECT_ITEMS,
    CachedFile,
    Comparison,
    Job,
    Member,
    Project,
    ProjectItem,
    Saved,
    Status,
    Upload,
    Use,
)
from errormaps.store import disk
from errormaps.store.database import writing

NO_OWNER = {"user": None, "browser_hash": "", "edit_token_hash": "", "parent": None}


def delete(saved: Saved) -> None:
    disk.release_reserve()
    with writing():
        if isinstance(saved, Project):
            _delete_project(saved.id)
        elif isinstance(saved, Comparison):
            _delete_comparison(saved.id)
        elif isinstance(saved, Upload):
            _delete_upload(saved.id)
        else:
            _delete_job(saved.id)


def delete_abandoned(ids: Collection[str]) -> None:
    """Of the work that a project no longer names, that which its owner had deleted. Call it in a transaction."""
    for model in PROJECT_ITEMS:
        for saved in model._default_manager.filter(pk__in=ids, **NO_OWNER).only("pk"):
            delete(saved)


def _left_to_projects(model: type[Saved], id: str) -> bool:
    """Work that a project names only loses its owner: it leaves their lists, and its link keeps working."""
    row = model._default_manager.filter(pk=id)
    # Locked, so that no project takes it up between the check and the deletion.
    list(row.select_for_update().values_list("pk"))
    return ProjectItem.objects.filter(saved_id=id).exists() and bool(row.update(**NO_OWNER))


def _delete_project(project_id: str) -> None:
    project = Project.objects.filter(pk=project_id)
    list(project.select_for_update().values_list("pk"))
    named = list(ProjectItem.objects.filter(project=project_id).values_list("saved_id", flat=True))
    project.only("pk").delete()
    delete_abandoned(named)


def _delete_upload(upload_id: str) -> None:
    if not _left_to_projects(Upload, upload_id):
        Upload.objects.filter(pk=upload_id).update(deleted=True)
        _drop_unused_uploads([upload_id])


def _delete_job(job_id: str) -> None:
    if _left_to_projects(Job, job_id):
        return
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
    if _left_to_projects(Comparison, comparison_id):
        return
    used = Job.objects.filter(pk__in=Member.objects.filter(comparison=comparison_id).values("evaluation"))
    locked = list(used.select_for_update().order_by("pk").values_list("pk", "deleted"))
    # Its reports are kept with its evaluations.
    CachedFile.objects.filter(job__in=used).delete()
    Comparison.objects.filter(pk=comparison_id).delete()
    for job_id, deleted in locked:
        if deleted:
            _delete_job(job_id)
