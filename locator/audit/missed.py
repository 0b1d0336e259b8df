"""Where the audited network missed strokes, by the fitted model: what lets a later share of strokes allow for them."""

import math
from dataclasses import replace

import numpy as np

from locator.audit.measured import bounds_of
from locator.audit.plan import Plan
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid, round_step
from locator.inputs.missed_strokes import MissedStrokes
from locator.results.evaluation import evaluate

# An efficiency changes slowly from place to place, and the table travels in every request of the plan.
CELLS = 2000


def missed_strokes(plan: Plan, catalogue: Catalogue) -> MissedStrokes:
    (network, settings), (west, south, east, north) = plan, bounds_of(catalogue.lats, catalogue.lons)
    height, width = (max(side, (north - south + east - west) / 10, 0.1) for side in (north - south, east - west))
    grid = Grid.covering(south, north, west, east, round_step(math.sqrt(height * width / CELLS)))
    quick = replace(settings, method="bound", error_measure="mean", trials=256)
    efficiencies = np.nan_to_num(evaluate(network, grid, quick, threads=1).layers["detection_efficiency"])
    return MissedStrokes(grid, efficiencies.astype(float).clip(0, 1).round(2).ravel().tolist(), catalogue=catalogue.id)
