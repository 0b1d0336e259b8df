"""Sensors that miss strokes, beside `detection` alone, on a province's 34 stations.

`python -m benchmarks.misses FILE` takes the stations and settings of a study's request instead.
"""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import medians_in_turn, print_table
from locator import Scenario, evaluate
from locator.results.evaluation import preview

GRID = {"south": 25.36, "north": 35.04, "west": 96.64, "east": 109.28, "step_deg": 0.08}
SETTINGS = {"bearing_error_deg": 0.5, "range_km": 300, "detection": {}, "thresholds_km": [0.5], "grid": GRID}
MISSES = {"availability": 0.9, "noise_ka": 0.36, "max_ellipse_km": 10, "error_measure": "median"}
SOFT = {"threshold_spread": 0.3, "saturation_ka": 1300, "min_flash_efficiency": 0.9}


def request() -> dict[str, Any]:
    if len(sys.argv) > 1:
        study = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
        return {"stations": study["stations"], **study["settings"]}
    places = np.random.default_rng(0).uniform((26, 97), (34, 108.5), (34, 2)).tolist()
    return {"stations": [{"lat": lat, "lon": lon} for lat, lon in places], **SETTINGS}


def figures(scenario: Scenario) -> object:
    return evaluate(scenario.network, scenario.grid, scenario.settings).summary()


def preview_figures(scenario: Scenario) -> object:
    return preview(scenario).summary()


def rows(body: dict[str, Any]) -> Iterator[list[object]]:
    everything = body | MISSES | {"detection": body["detection"] | SOFT}
    for method in ("weighted", "bound"):
        plain, real = (Scenario.from_dict(one | {"method": method}) for one in (body, everything))
        runs = [partial(figures, plain), partial(figures, real), partial(preview_figures, real)]
        alone, together, dragged = medians_in_turn(runs, 7)
        times = [f"{seconds * 1000:,.0f} ms" for seconds in (alone, together, dragged)]
        yield [f"`{method}`", *times[:2], f"{together / alone:.1f}", times[2]]


def main() -> None:
    print_table(["Method", "`detection` alone", "Everything on", "Ratio", "Its preview"], rows(request()))


if __name__ == "__main__":
    main()
