"""Two to four evaluations side by side."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording.comparison import Compared
from errormaps.models import Comparison, Evaluation, Member, Status
from errormaps.refusals import Refusal
from errormaps.store.database import writing
from errormaps.store.lookup import is_id
from errormaps.work.evaluations import coverage_of, districts_of, key_places_of, scenario_of
from errormaps.work.mismatches import thresholds_of

MAX_MEMBERS = 4
DIFFERENCES = ("area_km2", "equivalent_radius_km", "region_fraction", "stroke_fraction")


def create(comparison: Comparison, evaluation_ids: Sequence[str]) -> None:
    with writing():
        # Locked, so that none of them is deleted before its place here protects it.
        wanted = Evaluation.objects.filter(pk__in=filter(is_id, evaluation_ids), deleted=False)
        found = set(wanted.select_for_update().order_by("pk").values_list("pk", flat=True))
        for position, id in enumerate(evaluation_ids):
            if id not in found:
                message = _("There is no evaluation with this id. Its owner may have deleted it.")
                raise Refusal(f"evaluations.{position}", "not_found", message)
            if id in evaluation_ids[:position]:
                message = _("This evaluation is in the list twice. Choose different ones.")
                raise Refusal(f"evaluations.{position}", "duplicate", message)
        comparison.save(force_insert=True)
        Member.objects.bulk_create(
            Member(comparison=comparison, evaluation_id=id, position=position)
            for position, id in enumerate(evaluation_ids)
        )


def evaluations_of(comparison: Comparison) -> list[Evaluation]:
    """In order, deleted ones included."""
    members = Evaluation.objects.filter(memberships__comparison=comparison).order_by("memberships__position")
    if evaluations := list(members.defer("request")):
        return evaluations
    raise Http404  # It was deleted a moment ago.


def status_of(statuses: Sequence[str]) -> str:
    for status in (Status.FAILED, Status.CANCELLED):
        if status in statuses:
            return status
    return statuses[0] if len(set(statuses)) == 1 else Status.RUNNING


def table(evaluations: Sequence[Evaluation]) -> list[Json]:
    if any(evaluation.status != Status.DONE for evaluation in evaluations):
        return []
    return [
        {"threshold_km": threshold, "rows": _rows(evaluations, threshold)} for threshold in thresholds_of(evaluations)
    ]


def compared(evaluations: Sequence[Evaluation]) -> Compared:
    """For evaluations that are done."""
    scenarios = [scenario_of(evaluation) for evaluation in evaluations]
    first, *others = (scenario.region and scenario.region.districts for scenario in scenarios)
    target_km = scenarios[0].settings.thresholds_km[0]
    thresholds_km = sorted(thresholds_of(evaluations), key=lambda km: km != target_km)
    alike = first and all(other == first for other in others)
    districts = [districts_of(evaluation, thresholds_km) for evaluation in evaluations] if alike else []
    same_places = len({scenario.settings.key_places for scenario in scenarios}) == 1
    places = [key_places_of(evaluation, target_km) for evaluation in evaluations] if same_places else []
    return Compared(scenarios, [one.result or {} for one in evaluations], table(evaluations), districts, places)


def _rows(evaluations: Sequence[Evaluation], threshold_km: float) -> list[Json]:
    rows: list[Json] = []
    for evaluation in evaluations:
        # Work from before catalogues has no share of strokes.
        coverage = {"stroke_fraction": None, "corrected_stroke_fraction": None} | coverage_of(evaluation, threshold_km)
        row = {"evaluation": evaluation.id, **coverage, "difference": None}
        del row["threshold_km"]
        if rows:
            row["difference"] = {name: _minus(row[name], rows[0][name]) for name in DIFFERENCES}
        rows.append(row)
    return rows


def _minus(value: Any, base: Any) -> Any:
    return None if value is None or base is None else value - base
