"""Jobs to disturb, and what they give when they are not."""

from functools import cache

import numpy as np

from locator import Scenario, evaluate
from locator.inputs.scenario import station_to_dict
from locator.presets import PRESETS
from tests.deployment.gate import GATED
from tests.servers import wait_until

STATIONS = [station_to_dict(station) for station in PRESETS["rectangle5"].network]
GRID = {"south": 36, "north": 42, "west": 113, "east": 119, "step_deg": 0.1}
SMALL = {"stations": STATIONS, "grid": GRID | {"step_deg": 0.5}, "trials": 100}
_LARGE = {"stations": STATIONS, "grid": GRID, "method": "weighted", "trials": 100}
# These wait at the gate. The first has four tiles: with two workers, some still wait when the first are done.
LARGE = _LARGE | {"name": GATED}
HUGE = LARGE | {"grid": GRID | {"step_deg": 0.02}}
STUDY = {"name": GATED, "kind": "outage", "stations": STATIONS, "settings": {"grid": GRID, "trials": 100}}
# Minutes of real work, which is never left to finish.
HEAVY = {"stations": STATIONS, "grid": HUGE["grid"], "method": "weighted", "trials": 18_000}
LONG_STUDY = STUDY | {"settings": {name: value for name, value in HEAVY.items() if name != "stations"}}


@cache
def _undisturbed(large):
    scenario = Scenario.from_dict(_LARGE if large else SMALL)
    return evaluate(scenario.network, scenario.grid, scenario.settings)


def assert_undisturbed(planner, path, body=LARGE):
    """The job ends as done, with exactly the figures and rasters that the library gives in one piece."""
    job, expected = planner.ended(path), _undisturbed(body is LARGE)
    assert (job["status"], job["error"]) == ("done", None)
    assert job["result"]["coverage"] == expected.summary()["coverage"]
    rasters = planner.rasters(path)
    for layer, values in expected.layers.items():
        np.testing.assert_array_equal(rasters[layer], values, layer)


def assert_a_small_job_passes(planner, gate, huge):
    """The huge job's tiles end one at a time, and only for as long as the small one waits."""
    small = planner.submit(SMALL)
    wait_until(lambda: planner.read(f"{small}?wait=1")["status"] == "done" or gate.let_one_through(), what="a slot")
    assert_undisturbed(planner, small, SMALL)
    assert (planner.read(huge)["status"], planner.read(huge)["progress"] < 0.5) == ("running", True)
