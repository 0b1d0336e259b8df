"""What evaluations, studies and comparisons share: create, list, read, rename, delete and cancel."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.urls import URLPattern, URLResolver
from drf_spectacular.utils import (
    OpenApiExample,
    OpenApiParameter,
    extend_schema,
    extend_schema_serializer,
    extend_schema_view,
)
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.utils.urls import replace_query_param
from rest_framework.viewsets import ViewSet

from errormaps import Json
from errormaps.access import owners
from errormaps.access.accounts import require_login
from errormaps.access.rates import caller_of
from errormaps.api.presenting import OutlinesQuery, absolute_url, job_json
from errormaps.api.serializers.replies import JobSerializer
from errormaps.api.serializers.scenarios import name_field
from errormaps.api.serializers.strict import QuerySerializer, StrictSerializer
from errormaps.jobs import lifecycle, waiting
from errormaps.models import Job, Saved
from errormaps.store import disk
from errormaps.store.database import writing
from errormaps.store.lookup import find
from errormaps.work import removal

MAX_WAIT_SECONDS = 20
EDIT_PARAMETERS = [
    OpenApiParameter("id", str, "path"),
    OpenApiParameter("X-Edit-Token", str, "header", description="Not needed by the owner's browser."),
]


class RenameSerializer(StrictSerializer):
    name = name_field()


class PageQuery(QuerySerializer):
    page = serializers.IntegerField(min_value=1, max_value=1_000_000, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=500, default=50)


class WaitQuery(QuerySerializer):
    wait = serializers.FloatField(
        min_value=0,
        default=0,
        help_text=f"Hold the reply until the work ends, for up to this many seconds ({MAX_WAIT_SECONDS} at most).",
    )


class SavedViewSet(ViewSet):
    model: ClassVar[type[Saved]]
    lookup_field = "id"

    def store(self, request: Request, saved: Any) -> None:
        """Check the request's body, fill in `saved`, which has its owner already, and save it."""
        raise NotImplementedError

    def present(self, request: Request, saved: Any) -> Json:
        raise NotImplementedError

    def present_in_list(self, request: Request, saved: Any) -> Json:
        raise NotImplementedError

    def listed(self) -> QuerySet[Any]:
        raise NotImplementedError

    def wait(self, id: str, seconds: float) -> None:
        raise NotImplementedError

    def create(self, request: Request) -> Response:
        disk.require_space()
        saved = self.model()
        edit_token = owners.take_ownership(request, saved)
        self.store(request, saved)
        location = absolute_url(request, f"{request.path}{saved.id}/")
        return Response(self.present(request, saved) | {"edit_token": edit_token}, 201, headers={"Location": location})

    def list(self, request: Request) -> Response:
        require_login(request)
        query = PageQuery.read(request)
        page, size = query["page"], query["page_size"]
        own = self.listed().filter(owners.owned_by(request)).order_by("-created", "pk")
        count, here = own.count(), absolute_url(request, request.get_full_path())
        return Response(
            {
                "count": count,
                "next": replace_query_param(here, "page", page + 1) if page * size < count else None,
                "previous": replace_query_param(here, "page", page - 1) if page > 1 else None,
                "results": [self.present_in_list(request, saved) for saved in own[(page - 1) * size : page * size]],
            }
        )

    def retrieve(self, request: Request, id: str) -> Response:
        if seconds := WaitQuery.read(request)["wait"]:
            self.wait(find(self.model, id).id, min(seconds, MAX_WAIT_SECONDS))
        return Response(self.present(request, find(self.model, id, whole=True)))

    def partial_update(self, request: Request, id: str) -> Response:
        self.find_own(request, id)
        changes = RenameSerializer.read(request.data)
        with writing():
            self.model._default_manager.filter(pk=id).update(**changes)
        return Response(self.present(request, find(self.model, id)))

    def destroy(self, request: Request, id: str) -> Response:
        removal.delete(self.find_own(request, id))
        return Response(status=204)

    def find_own(self, request: Request, id: str) -> Saved:
        saved = find(self.model, id)
        owners.require_owner(request, saved)
        return saved


class JobViewSet(SavedViewSet):
    """A kind of job supplies `model`, `present` and `submit`."""

    def submit(self, request: Request, job: Any) -> None:
        """Check the request's body, set the job's name and request, and pass it to `lifecycle.submit`."""
        raise NotImplementedError

    def store(self, request: Request, saved: Job) -> None:
        OutlinesQuery.read(request)  # Refused now, and not once the job is stored.
        saved.caller = caller_of(request)
        self.submit(request, saved)

    def present_in_list(self, request: Request, saved: Any) -> Json:
        return job_json(request, saved)

    def listed(self) -> QuerySet[Any]:
        return self.model._default_manager.filter(deleted=False).defer("request", "result")

    def wait(self, id: str, seconds: float) -> None:
        waiting.wait_for_end([id], seconds)

    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, id: str) -> Response:
        lifecycle.cancel(self.find_own(request, id).id)
        return Response(self.present(request, find(self.model, id)))


def documented(
    body: Any, reply: type[StrictSerializer], *, example: Json, listed: type[StrictSerializer] = JobSerializer
) -> Callable[[Any], Any]:
    """Describe a SavedViewSet in the schema."""
    noun = reply.__name__.removesuffix("Serializer")
    secret = serializers.CharField(help_text="Shown only now. Send it as X-Edit-Token to rename, cancel or delete.")
    link = {name: serializers.CharField(allow_null=True) for name in ("next", "previous")}
    members = {"count": serializers.IntegerField(), **link, "results": listed(many=True)}
    page = extend_schema_serializer(many=False)(type(f"{noun}Page", (StrictSerializer,), members))
    created = type(f"New{noun}", (reply,), {"edit_token": secret})
    id, edit = EDIT_PARAMETERS[0], EDIT_PARAMETERS
    of_jobs: list[Any] = [OutlinesQuery] if issubclass(reply, JobSerializer) else []
    operations = {
        "create": extend_schema(
            summary="Submit",
            parameters=of_jobs,
            request=body,
            responses={201: created},
            examples=[OpenApiExample("Example", example, request_only=True)],
        ),
        "list": extend_schema(summary="The caller's own, newest first", parameters=[PageQuery], responses=page),
        "retrieve": extend_schema(summary="Read", parameters=[id, WaitQuery, *of_jobs], responses=reply),
        "partial_update": extend_schema(summary="Rename", parameters=edit, request=RenameSerializer, responses=reply),
        "destroy": extend_schema(summary="Delete", parameters=edit, responses={204: None}),
        "cancel": extend_schema(summary="Cancel, unless it has ended", parameters=edit, request=None, responses=reply),
    }
    return lambda view: extend_schema_view(**{name: op for name, op in operations.items() if hasattr(view, name)})(view)


def routes(prefix: str, view: type[SavedViewSet]) -> list[URLPattern | URLResolver]:
    router = SimpleRouter()
    router.register(prefix, view, basename=prefix)
    return list(router.urls)
