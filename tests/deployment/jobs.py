"""Jobs that last long enough to be disturbed, and what they give when they are not."""

from functools import cache

import numpy as np

from locator import Scenario, evaluate
from locator.inputs.scenario import station_to_dict
from locator.presets import PRESETS

STATIONS = [station_to_dict(station) for station in PRESETS["rectangle5"].network]
GRID = {"south": 36, "north": 42, "west": 113, "east": 119, "step_deg": 0.1}
SMALL = {"stations": STATIONS, "grid": GRID | {"step_deg": 0.5}, "trials": 100}
# Four tiles: with two workers, some still wait when the first are done.
LARGE = {"stations": STATIONS, "grid": GRID, "method": "weighted", "trials": 36_000}
# Minutes of work; tests delete it.
HUGE = LARGE | {"grid": GRID | {"step_deg": 0.02}, "trials": 18_000}
ENDLESS_STUDY = {"kind": "outage", "stations": STATIONS, "settings": {k: v for k, v in HUGE.items() if k != "stations"}}


@cache
def _undisturbed(large):
    scenario = Scenario.from_dict(LARGE if large else SMALL)
    return evaluate(scenario.network, scenario.grid, scenario.settings)


def assert_undisturbed(planner, path, body=LARGE):
    """The job ends as done, with exactly the figures and rasters that the library gives in one piece."""
    job, expected = planner.ended(path), _undisturbed(body is LARGE)
    assert (job["status"], job["error"]) == ("done", None)
    assert job["result"]["coverage"] == expected.summary()["coverage"]
    rasters = planner.rasters(path)
    for layer, values in expected.layers.items():
        np.testing.assert_array_equal(rasters[layer], values, layer)
