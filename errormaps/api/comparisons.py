from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from errormaps import Json
from errormaps.access import owners
from errormaps.api.presenting import evaluation_json, saved_json
from errormaps.api.saved import SavedViewSet, documented, routes
from errormaps.api.serializers.replies import EvaluationSerializer, FailingSharesSerializer, SavedSerializer
from errormaps.api.serializers.scenarios import SettingsSerializer, name_field
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.shown import shown_field
from errormaps.api.serializers.strict import Items, StrictSerializer, Text
from errormaps.formats.wording.parts import shown_json
from errormaps.jobs import lifecycle, waiting
from errormaps.models import Comparison, Member, Status
from errormaps.store.lookup import find
from errormaps.work import comparisons
from errormaps.work.mismatches import common_settings, mismatches


class ComparisonRequestSerializer(StrictSerializer):
    name = name_field(allow_null=True)
    evaluations = Items(
        child=Text(),
        limit=comparisons.MAX_MEMBERS,
        min_length=2,
        max_length=comparisons.MAX_MEMBERS,
        error_messages={"min_length": gettext_lazy("A comparison needs two to four evaluations.")},
        help_text="Ids. They need not be done, nor the caller's own. The first is the base for differences.",
    )


class ComparedEvaluationSerializer(EvaluationSerializer):
    deleted = serializers.BooleanField(help_text="It is gone from its own routes, and lives on only here.")


class DifferenceSerializer(StrictSerializer):
    area_km2 = serializers.FloatField()
    equivalent_radius_km = serializers.FloatField()
    region_fraction = nullable_number()
    stroke_fraction = nullable_number()


class ComparisonRowSerializer(DifferenceSerializer, FailingSharesSerializer):
    evaluation = serializers.CharField()
    clipped = serializers.BooleanField()
    corrected_stroke_fraction = nullable_number()
    difference = DifferenceSerializer(allow_null=True, help_text="This row minus the first.")


class ComparisonTableSerializer(StrictSerializer):
    threshold_km = serializers.FloatField()
    rows = ComparisonRowSerializer(many=True)


class MismatchSerializer(StrictSerializer):
    field = serializers.CharField()
    message = serializers.CharField()


class ComparisonSerializer(SavedSerializer):
    evaluations = ComparedEvaluationSerializer(many=True)
    table = ComparisonTableSerializer(many=True, help_text="Empty until all are done.")
    mismatches = MismatchSerializer(many=True)
    common_settings = SettingsSerializer(help_text="For running every layout again on equal terms.")
    common_settings_from = serializers.IntegerField(help_text="The place of the evaluation whose settings those are.")
    shown = shown_field(allow_null=True)


def comparison_json(request: Request, comparison: Comparison) -> Json:
    members = comparisons.evaluations_of(comparison)
    source, settings = common_settings(members)
    status = comparisons.status_of([member.status for member in members])
    return saved_json(request, comparison, status) | {
        "evaluations": [evaluation_json(request, member) | {"deleted": member.deleted} for member in members],
        "table": comparisons.table(members),
        "mismatches": mismatches(members),
        "common_settings": settings,
        "common_settings_from": source,
        "shown": shown_json(comparisons.compared(members).shown()) if status == Status.DONE else None,
    }


@documented(
    ComparisonRequestSerializer, ComparisonSerializer, listed=SavedSerializer, example={"evaluations": ["ID", "ID"]}
)
class ComparisonViewSet(SavedViewSet):
    """A comparison sets two to four evaluations side by side."""

    model = Comparison

    def store(self, request: Request, saved: Comparison) -> None:
        fields = ComparisonRequestSerializer.read(request.data)
        saved.name = fields.get("name") or ""
        comparisons.create(saved, fields["evaluations"])

    def present(self, request: Request, saved: Comparison) -> Json:
        return comparison_json(request, saved)

    def present_in_list(self, request: Request, saved: Comparison) -> Json:
        return saved_json(request, saved, comparisons.status_of([one.evaluation.status for one in saved.members.all()]))

    def listed(self) -> QuerySet[Any]:
        members = Member.objects.select_related("evaluation").only("comparison", "evaluation__status")
        return Comparison.objects.prefetch_related(Prefetch("members", members))

    def wait(self, id: str, seconds: float) -> None:
        waiting.wait_for_end(list(Member.objects.filter(comparison=id).values_list("evaluation", flat=True)), seconds)

    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, id: str) -> Response:
        """Cancels the caller's own evaluations in it, deleted ones too, which have no route of their own."""
        comparison = find(Comparison, id)
        own = [member for member in comparisons.evaluations_of(comparison) if owners.owns(request, member)]
        if not own:
            owners.require_owner(request, comparison)
        for member in own:
            lifecycle.cancel(member.id)
        return Response(self.present(request, comparison))


urlpatterns = routes("comparisons", ComparisonViewSet)
