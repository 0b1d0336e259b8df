"""How large a request this service takes. Each limit is a setting."""

from dataclasses import replace

from django.conf import settings
from django.utils.translation import gettext_noop

from locator import InputError, Scenario
from locator.computing.cost import work
from locator.kernels.lanes import SINGLE_LANES

NAMES = (
    *("stations", "candidates", "cells", "trials", "work", "study_work", "pulses", "body_bytes", "unpacked_bytes"),
    *("upload_bytes", "heights", "strokes"),
)


def published_limits() -> dict[str, int]:
    return {name: getattr(settings, f"TOAWEB_MAX_{name.upper()}") for name in NAMES}


def check_limits(scenario: Scenario) -> None:
    stations, cells, trials = len(scenario.network), scenario.grid.size, scenario.settings.trials
    template = gettext_noop("There are %(count)s stations; the limit is %(limit)s. Evaluate one part at a time.")
    _check("stations", template, stations, settings.TOAWEB_MAX_STATIONS)
    template = gettext_noop("The grid has %(count)s cells; the limit is %(limit)s. Use a larger step or less area.")
    _check("grid", template, cells, settings.TOAWEB_MAX_CELLS)
    template = gettext_noop("%(count)s trials are too many; the limit is %(limit)s.")
    _check("trials", template, trials, settings.TOAWEB_MAX_TRIALS)
    # Finding the stations in range takes a moment, so it is left out where even all their pairs would fit.
    if scenario.terrain or cells * max(trials, SINGLE_LANES) * stations**2 > settings.TOAWEB_MAX_WORK:
        template = gettext_noop(
            "Cells × trials × stations in range comes to %(count)s; the limit is %(limit)s. "
            "Use fewer trials or a larger grid step, set a range, or choose the bound method."
        )
        count = round(work(scenario))
        if scenario.settings.method == "linear" and count > settings.TOAWEB_MAX_WORK:
            unpaired = replace(scenario, settings=replace(scenario.settings, min_pair_difference_us=0))
            if work(unpaired) <= settings.TOAWEB_MAX_WORK:
                template = gettext_noop(
                    "Cells × trials × pairs of stations with nearly equal times comes to %(count)s; the limit is "
                    "%(limit)s. Lower the least time difference of a pair, use fewer trials, or set a range."
                )
        _check("trials", template, count, settings.TOAWEB_MAX_WORK)


def _check(field: str, template: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(field, "limit", template, count=f"{count:,}", limit=f"{limit:,}")
