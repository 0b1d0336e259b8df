import json
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from errormaps import Json
from errormaps.access import owners
from errormaps.api.presenting import saved_json, timestamp
from errormaps.api.saved import EDIT_PARAMETERS, RenameSerializer, SavedViewSet, documented, routes
from errormaps.api.serializers.replies import SavedSerializer
from errormaps.api.serializers.scenarios import name_field
from errormaps.api.serializers.schema import ErrorsSerializer, shaped
from errormaps.api.serializers.strict import Integer, StrictSerializer
from errormaps.models import Project, Status
from errormaps.refusals import Refusal
from errormaps.store import disk
from errormaps.store.database import writing
from errormaps.store.lookup import find
from errormaps.work import projects

EXAMPLE = {"name": "Hubei", "contents": {"toaweb": "project", "format": 2, "plans": []}}


def _check_contents(contents: Any) -> None:
    plans = contents.get("plans") if isinstance(contents, dict) else None
    if not isinstance(plans, list) or not all(isinstance(plan, dict) for plan in plans):
        raise serializers.ValidationError(_("This must be what a project file holds: an object with a list of plans."))


def contents_field(**options: Any) -> serializers.JSONField:
    members = {"plans": {"type": "array", "items": {"type": "object"}}}
    schema = {"type": "object", "properties": members, "required": ["plans"], "additionalProperties": True}
    help_text = "A project file's JSON. Work whose id it holds is kept for as long as the project is."
    return shaped(schema, validators=[_check_contents], help_text=help_text, **options)


class ProjectRequestSerializer(StrictSerializer):
    name = name_field(allow_null=True)
    contents = contents_field()


class ProjectChangeSerializer(RenameSerializer):
    contents = contents_field(required=False)
    revision = Integer(
        required=False, min_value=0, max_value=2**31 - 1, help_text="With `contents`: the one that they started from."
    )


class ListedProjectSerializer(SavedSerializer):
    revision = serializers.IntegerField(help_text="It rises by one with each change of the contents.")
    modified = serializers.DateTimeField()


class ProjectSerializer(ListedProjectSerializer):
    contents = contents_field()


class EditTokenSerializer(StrictSerializer):
    edit_token = serializers.CharField()


@extend_schema_view(
    partial_update=extend_schema(
        summary="Rename, or save new contents",
        description="409 `stale` if someone has saved since `revision`.",
        request=ProjectChangeSerializer,
        responses={200: ProjectSerializer, 409: ErrorsSerializer},
    )
)
@documented(ProjectRequestSerializer, ProjectSerializer, listed=ListedProjectSerializer, example=EXAMPLE)
class ProjectViewSet(SavedViewSet):
    """A project holds a workspace's plans and names their results, so that a colleague can carry on."""

    model = Project

    def store(self, request: Request, saved: Project) -> None:
        fields = ProjectRequestSerializer.read(request.data)
        saved.name = fields.get("name") or ""
        projects.create(saved, fields["contents"])

    def present(self, request: Request, saved: Project) -> Json:
        return self.present_in_list(request, saved) | {"contents": json.loads(saved.contents)}

    def present_in_list(self, request: Request, saved: Project) -> Json:
        changed = {"revision": saved.revision, "modified": timestamp(saved.modified)}
        return saved_json(request, saved, Status.DONE) | changed

    def listed(self) -> QuerySet[Any]:
        return Project.objects.defer("contents")

    def wait(self, id: str, seconds: float) -> None:
        """A project has nothing to compute."""

    def partial_update(self, request: Request, id: str) -> Response:
        self.find_own(request, id)
        changes = ProjectChangeSerializer.read(request.data)
        if "contents" in changes:
            if "revision" not in changes:
                raise Refusal("revision", "required", _("Give the revision that these contents started from."))
            disk.require_space()
        with writing():
            if "contents" in changes:
                projects.revise(id, changes["contents"], changes["revision"])
            if "name" in changes:
                Project.objects.filter(pk=id).update(name=changes["name"])
            # Read here, or the reply could give the revision of a colleague who saves next.
            project = find(Project, id)
        return Response(self.present(request, project))

    @extend_schema(
        summary="Make a new edit token, in place of the old one",
        parameters=EDIT_PARAMETERS,
        request=None,
        responses=EditTokenSerializer,
    )
    @action(detail=True, methods=["post"], url_path="edit-token")
    def renew_edit_token(self, request: Request, id: str) -> Response:
        self.find_own(request, id)
        token = owners.new_secret()
        with writing():
            Project.objects.filter(pk=id).update(edit_token_hash=owners.digest(token))
        return Response({"edit_token": token})


urlpatterns = routes("projects", ProjectViewSet)
