"""Where compared evaluations were run on unlike terms, and the terms on which they could all run again."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from django.utils.translation import gettext_lazy

from errormaps.evaluations import scenario_of
from errormaps.limits import check_limits
from errormaps.models import Evaluation
from errormaps.presenting import Json, settings_of
from locator import Grid, InputError, Scenario
from locator.earth import lon_span
from locator.grid import CELLS_A_SIDE, round_step
from locator.settings import MAX_THRESHOLDS

MISMATCHES = {
    "grid": gettext_lazy("The grids differ, so an area may be cut off on one map and not on another."),
    "region": gettext_lazy("The regions differ, so their shares measure different areas."),
    "method": gettext_lazy("The methods differ, so part of the difference is not the layout's."),
    "timing_error_us": gettext_lazy("The timing errors differ."),
    "min_pair_difference_us": gettext_lazy("The least time differences of a station pair differ."),
    "bearing_error_deg": gettext_lazy("The bearing errors differ."),
    "range_km": gettext_lazy("The ranges differ."),
    "min_stations": gettext_lazy("The numbers of stations that must hear a stroke differ."),
    "detection": gettext_lazy("The detection models differ."),
    "trials": gettext_lazy("The numbers of trials differ, so small differences may be chance."),
    "seed": gettext_lazy("The random seeds differ, so small differences may be chance."),
    "thresholds_km": gettext_lazy("The thresholds differ; the table shows all of them for every layout."),
}


def thresholds_of(evaluations: Sequence[Evaluation]) -> list[float]:
    return sorted({value for evaluation in evaluations for value in evaluation.request["thresholds_km"]})


def mismatches(evaluations: Sequence[Evaluation]) -> list[Json]:
    first, *others = (_comparable(evaluation) for evaluation in evaluations)
    return [
        {"field": field, "message": str(message)}
        for field, message in MISMATCHES.items()
        if any(other[field] != first[field] for other in others)
    ]


def _comparable(evaluation: Evaluation) -> Json:
    return dict(evaluation.request, thresholds_km=sorted(evaluation.request["thresholds_km"]))


def common_settings(evaluations: Sequence[Evaluation]) -> Json:
    """Settings with which every layout can run again: the first's where they suit all, on a grid that holds all."""
    if not mismatches(evaluations):
        return settings_of(evaluations[0].request)
    scenarios = [scenario_of(evaluation) for evaluation in evaluations]
    shared = {
        "region": next(filter(None, (evaluation.request["region"] for evaluation in evaluations)), None),
        "thresholds_km": thresholds_of(evaluations)[:MAX_THRESHOLDS],
    }
    for evaluation, source in zip(evaluations, scenarios, strict=True):
        for grid in _grids_holding([scenario.grid for scenario in scenarios]):
            try:
                for scenario in scenarios:
                    check_limits(Scenario(scenario.network, grid, source.settings))
            except InputError as error:
                if error.code == "limit":
                    continue
                break
            return settings_of(evaluation.request) | shared | {"grid": asdict(grid)}
    # No settings suit them all; the rerun's own error will say why.
    return settings_of(evaluations[0].request) | shared | {"grid": asdict(grid)}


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
