"""The table of an evaluation's document that says how sure its figure is. It is computed as the document is made."""

import math
from dataclasses import asdict, replace
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.parts import Part, Sentence
from errormaps.formats.wording.sensitivity import outcome_of, range_text, sensitivity_parts
from errormaps.formats.writers.evaluated import Evaluated
from locator import Grid, evaluate
from locator.computing.cost import estimated_seconds
from locator.studies.variations import changes_for, sensitivity

# Of one core, for all the changes together on the whole grid. A province fits.
MOST_SECONDS = 30


def evaluation_sensitivity(evaluated: Evaluated) -> tuple[str, list[Part]]:
    """A sentence for the conclusion, and the table. A large map is tried on a coarser grid, and the table says so."""
    scenario, result, notes = evaluated.scenario, evaluated.result, list[Part]()
    cost = estimated_seconds(scenario) * len(changes_for(scenario)) / MOST_SECONDS
    if cost > 1:
        grid = scenario.grid
        step_deg = figures.significant(grid.step_deg * math.sqrt(1.5 * cost), 2)
        scenario = replace(scenario, grid=Grid.covering(grid.south, grid.north, grid.west, grid.lons[-1], step_deg))
        stored: dict[str, Any] = {
            "region": scenario.region,
            "terrain": scenario.terrain,
            "catalogue": scenario.catalogue,
        }
        coarse = evaluate(scenario.network, scenario.grid, scenario.settings, threads=settings.TOAWEB_THREADS, **stored)
        note = _("To save time, this table is computed on a grid of %(step)s°. Read the changes, not the figures.")
        result, notes = coarse.summary(), [Sentence(note % {"step": figures.exact(scenario.grid.step_deg)}, "note")]
    row = coverage.rows_of(result)[0]
    measure, assumed = coverage.measures_of([row], whole_map=False)[0], outcome_of(row, result.get("districts") or ())
    varied = sensitivity(scenario, row["threshold_km"], threads=settings.TOAWEB_THREADS)
    rows = [asdict(one) | {"change": _(one.message.template) % one.params} for one in varied]
    sentence = _("Under other assumptions about the sensors, coverage runs from %(range)s.")
    spread = "" if notes else sentence % {"range": range_text(measure, assumed, rows)}
    return spread, sensitivity_parts(measure, assumed, rows) + notes
