"""Where compared evaluations were run on unlike terms, and the terms on which they could all run again."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.models import Evaluation
from errormaps.work.evaluations import scenario_of
from errormaps.work.limits import check_limits
from errormaps.work.summaries import settings_of
from locator import Detection, Grid, InputError, Scenario
from locator.earth import lon_span
from locator.inputs.grid import CELLS_A_SIDE, round_step
from locator.inputs.parameters import PARAMETERS
from locator.inputs.settings import MAX_THRESHOLDS

# What is not a plain number. The numbers bring their own notes.
UNLIKE = {
    "grid": gettext_noop("The grids differ, so an area may be cut off on one map and not on another."),
    "region": gettext_noop("The regions differ, so their shares measure different areas."),
    "districts": gettext_noop("The districts differ, so they are not compared."),
    "catalogue": gettext_noop("The catalogues differ, so their shares count different strokes."),
    "method": gettext_noop("The methods differ, so part of the difference is not the layout's."),
    "error_measure": gettext_noop("One layout is judged by its mean error and another by its median."),
    "detection": gettext_noop("The detection models differ."),
    "vhf": gettext_noop("The VHF receiver models differ."),
    "terrain": gettext_noop("The terrains differ, so part of the difference is the ground's."),
}
# The first release's order, which stored comparisons keep, and then the rest.
_FIRST = "grid region method timing_error_us min_pair_difference_us bearing_error_deg range_km min_stations detection"
_NUMBERS = [name for name, parameter in PARAMETERS.items() if parameter.shared and "." not in name]
FIELDS = list(dict.fromkeys([*_FIRST.split(), "trials", "seed", "thresholds_km", *UNLIKE, *_NUMBERS]))


def thresholds_of(evaluations: Sequence[Evaluation]) -> list[float]:
    return sorted({value for evaluation in evaluations for value in evaluation.request["thresholds_km"]})


def mismatches(evaluations: Sequence[Evaluation]) -> list[Json]:
    first, *others = (_comparable(evaluation) for evaluation in evaluations)
    differing = [field for field in FIELDS if any(other.get(field) != first.get(field) for other in others)]
    return [{"field": field, "message": _note(field)} for field in differing]


def _note(field: str) -> str:
    if note := UNLIKE.get(field) or PARAMETERS[field].unlike:
        return _(note)
    return _("The layouts differ in this setting: %(label)s.") % {"label": _(PARAMETERS[field].label)}


def _comparable(evaluation: Evaluation) -> Json:
    # A request from before a setting existed ran with its default.
    defaults = {name: parameter.default for name, parameter in PARAMETERS.items()}
    request: Json = defaults | {"error_measure": "mean"} | settings_of(evaluation.request)
    if region := request["region"]:  # Its source is only a label.
        request["region"] = region["coordinates"]
    if request.get("detection"):
        request["detection"] = asdict(Detection()) | request["detection"]
    return request | {"thresholds_km": sorted(request["thresholds_km"]), "districts": request.get("districts") or None}


def common_settings(evaluations: Sequence[Evaluation]) -> tuple[int, Json]:
    """Settings with which every layout can run again, on a grid that holds all, and the place of the one they are from.

    They are the first's where those suit all.
    """
    if not mismatches(evaluations):
        return 0, settings_of(evaluations[0].request)
    scenarios = [scenario_of(evaluation) for evaluation in evaluations]
    served: Json = next((one for one in (settings_of(other.request) for other in evaluations) if one["region"]), {})
    shared = {
        "region": served.get("region"),
        "districts": served.get("districts"),
        "region_name": served.get("region_name"),
        "catalogue": next(filter(None, (evaluation.request.get("catalogue") for evaluation in evaluations)), None),
        "thresholds_km": thresholds_of(evaluations)[:MAX_THRESHOLDS],
    }
    for position, (evaluation, source) in enumerate(zip(evaluations, scenarios, strict=True)):
        for grid in _grids_holding([scenario.grid for scenario in scenarios]):
            try:
                for scenario in scenarios:
                    check_limits(Scenario(scenario.network, grid, source.settings))
            except InputError as error:
                if error.code == "limit":
                    continue
                break
            return position, settings_of(evaluation.request) | shared | {"grid": asdict(grid)}
    # No settings suit them all; the rerun's own error will say why.
    return 0, settings_of(evaluations[0].request) | shared | {"grid": asdict(grid)}


def _grids_holding(grids: Sequence[Grid]) -> Iterator[Grid]:
    """Ever coarser, from the finest step that does not make a far larger job than any of them was."""
    south, north = min(grid.south for grid in grids), max(grid.north for grid in grids)
    west, east = lon_span([grid.west for grid in grids], [float(grid.lons[-1]) for grid in grids])
    budget = 4 * max(CELLS_A_SIDE**2, *(grid.size for grid in grids))
    needed = round_step(math.sqrt((north - south) * (east - west) / budget))
    step = max(needed, min(grid.step_deg for grid in grids))
    yield grids[0] if len(set(grids)) == 1 else Grid.covering(south, north, west, east, step)
    while (coarser := round_step(step * 1.5)) > step:
        step = coarser
        yield Grid.covering(south, north, west, east, step)
