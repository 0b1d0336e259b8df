"""Projects: a workspace's plans on the server, which keep the work that they name."""

import json
import re

from django.db.models import F
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.models import PROJECT_ITEMS, Project, ProjectItem
from errormaps.refusals import Refusal
from errormaps.store.database import writing
from errormaps.work import removal

MAX_NAMED = 5000
# Any id counts, wherever it stands, so the server need not know the shape that the browser gives a plan.
QUOTED_ID = re.compile('"([0-9a-f]{32})"')


def create(project: Project, contents: Json) -> None:
    project.contents, project.modified = _as_text(contents), project.created
    with writing():
        project.save(force_insert=True)
        _keep_named(project.id, project.contents)


def revise(project_id: str, contents: Json, revision: int) -> None:
    """Replace the contents, unless someone has saved since `revision`."""
    text, project = _as_text(contents), Project.objects.filter(pk=project_id)
    with writing():
        if project.filter(revision=revision).update(contents=text, revision=F("revision") + 1, modified=timezone.now()):
            return _keep_named(project_id, text)
        latest = project.values_list("revision", flat=True).first()
    if latest is None:
        raise Http404
    message = _(
        "This project is at revision %(latest)d, and these changes started from revision %(revision)d. "
        "Read it again, and make them to that."
    )
    raise Refusal("revision", "stale", message % {"latest": latest, "revision": revision}, status=409)


def _as_text(contents: Json) -> str:
    return json.dumps(contents, ensure_ascii=False, separators=(",", ":"))


def _keep_named(project_id: str, text: str) -> None:
    named = set(QUOTED_ID.findall(text))
    if len(named) > MAX_NAMED:
        message = _("There are %(count)s items; the limit is %(limit)s.")
        raise Refusal("contents", "limit", message % {"count": f"{len(named):,}", "limit": f"{MAX_NAMED:,}"})
    found: set[str] = set()
    for model in PROJECT_ITEMS:
        rows = model._default_manager.filter(pk__in=named, **{"deleted": False} if hasattr(model, "deleted") else {})
        # Locked, so that none of them is deleted before its place here protects it.
        found |= set(rows.select_for_update().order_by("pk").values_list("pk", flat=True))
    items = ProjectItem.objects.filter(project=project_id)
    before = set(items.values_list("saved_id", flat=True))
    items.filter(saved_id__in=before - found).delete()
    ProjectItem.objects.bulk_create(ProjectItem(project_id=project_id, saved_id=id) for id in found - before)
    removal.delete_abandoned(before - found)
