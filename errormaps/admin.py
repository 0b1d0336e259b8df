"""The admin site shows jobs and lets staff cancel or delete them. It edits nothing: a finished job never changes."""

from typing import TYPE_CHECKING, Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from errormaps.jobs import lifecycle
from errormaps.models import (
    UPLOADS,
    ApiToken,
    Comparison,
    Evaluation,
    Job,
    Project,
    Recording,
    Saved,
    Study,
    WorkerHeartbeat,
)
from errormaps.work import removal
from errormaps.work.summaries import failure_of

if TYPE_CHECKING:
    ModelAdmin = admin.ModelAdmin[Any]
else:
    ModelAdmin = admin.ModelAdmin

admin.site.site_header = admin.site.site_title = "toaweb"


class ReadOnlyAdmin(ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Comparison, Project, *UPLOADS)
class SavedAdmin(ReadOnlyAdmin):
    list_display = ["id", "name", "user", "created"]
    list_select_related = ["user"]
    fields = ["id", "name", "user", "created"]
    search_fields = ["id", "name", "user__username"]
    ordering = ["-created"]

    def view_on_site(self, saved: Saved) -> str:
        return saved.get_absolute_url()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would list every raster block, and refuse what a comparison uses; `removal` deals with both."""
        return [str(saved) for saved in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Saved) -> None:
        removal.delete(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for saved in queryset:
            removal.delete(saved)


@admin.register(Evaluation, Recording, Study)
class JobAdmin(SavedAdmin):
    list_display = ["id", "name", "status", "percent", "user", "created", "ended"]
    list_filter = ["status", "created", "deleted"]
    fields = [*SavedAdmin.fields, "started", "ended", "status", "percent", "error", "engine_version", "result"]
    actions = ["cancel"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        jobs: QuerySet[Job] = super().get_queryset(request)
        return jobs.defer("request", "result")

    @admin.display(description=gettext_lazy("progress"), ordering="progress")
    def percent(self, job: Job) -> str:
        return f"{job.progress:.0%}"

    @admin.display(description=gettext_lazy("error"))
    def error(self, job: Job) -> str | None:
        return failure_of(job)

    @admin.action(description=gettext_lazy("Cancel the selected jobs"), permissions=["delete"])
    def cancel(self, request: HttpRequest, queryset: QuerySet[Job]) -> None:
        count = sum(lifecycle.cancel(job.id) for job in queryset)
        self.message_user(request, _("Jobs cancelled: %(count)d.") % {"count": count})


@admin.register(WorkerHeartbeat)
class WorkerAdmin(ReadOnlyAdmin):
    list_display = ["name", "heard"]


@admin.register(ApiToken)
class TokenAdmin(ReadOnlyAdmin):
    """Tokens are made by `toaweb token`, which can show the secret; here they can be revoked."""

    list_display = ["user", "created"]
