"""A province's purchases, beside adding seven stations at the same sites.

`python -m benchmarks.purchases REQUEST.json PLACE [PYTHON]` takes an optimise request with models and a grid, and the
place whose districts it is for. PYTHON is an interpreter with an earlier release, whose `add: 7` is then the baseline.
"""

import inspect
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.timing import print_table

MISSES = {"availability": 0.95, "noise_ka": 0.3, "max_ellipse_km": 10, "error_measure": "median"}
SOFT_DETECTION = {"min_efficiency": 0.85, "threshold_spread": 0.3, "saturation_ka": 1300, "min_flash_efficiency": 0.9}


def timed(body: dict[str, Any]) -> list[Any]:
    """The cost, the shares of the region and the worst district, and the wall and CPU seconds.

    Its source is run by a fresh interpreter, so with `add` alone it keeps to what was released.
    """
    import time

    from locator import Scenario, Station
    from locator.computing.tiles import warm_up
    from locator.studies import OptimiseStudy, optimise

    warm_up("bound", "weighted")
    began = time.perf_counter(), time.process_time()
    scenario = Scenario.from_dict({"stations": body.pop("stations"), **body.pop("settings")})
    if "add" in body:
        body["candidates"] = [Station(**site) for site in body["candidates"]]
    else:
        from locator.studies.purchases.request import purchases_from_dict

        body |= purchases_from_dict(body)
    terms = {"settings": scenario.settings, "grid": scenario.grid, "region": scenario.region}
    result = optimise(OptimiseStudy(stations=scenario.network.stations, **body | terms))
    seconds = time.perf_counter() - began[0], time.process_time() - began[1]
    worst = min(row["coverage"][0]["region_fraction"] for row in result.after.districts() or ())
    return [
        len(result.sites) if "add" in body else result.cost,
        result.steps[-1].coverage[0].region_fraction,
        worst,
        *seconds,
    ]


def timed_by(python: str, body: dict[str, Any]) -> list[Any]:
    script = f"{inspect.getsource(timed)}print(json.dumps(timed(json.load(sys.stdin))))"
    done = subprocess.run(
        [python, "-P", "-c", f"import json, sys\nfrom typing import Any\n{script}"],
        input=json.dumps(body),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return list(json.loads(done.stdout))


def region_named(place: str) -> dict[str, Any]:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "toaweb.settings")
    django.setup()
    from errormaps.formats.places.gazetteer import Gazetteer, region_of

    return region_of(Gazetteer().only(place))


def main() -> None:
    if len(sys.argv) < 3:
        print(__doc__)
        return
    priced = {name: value for name, value in json.loads(Path(sys.argv[1]).read_text("utf-8")).items() if name != "kind"}
    priced["settings"] |= region_named(sys.argv[2])
    sites = {
        name: [{key: row[key] for key in ("name", "lat", "lon")} for row in priced[name]]
        for name in ("stations", "candidates")
    }
    seven = {"add": 7, "settings": priced["settings"], **sites}
    budget = priced | {"budget": [100, 100, 100]}
    studies = {
        "`add: 7`": seven,
        "Budget of 3 × 100": budget,
        "Target of 95 % and 80 %": priced | {"target": {"region_fraction": 0.95, "district_fraction": 0.8}},
        "That budget, sensors that miss": budget
        | {"settings": priced["settings"] | MISSES | {"detection": SOFT_DETECTION}},
    }
    found = {"`add: 7`, earlier release": timed_by(sys.argv[3], seven)} if sys.argv[3:] else {}
    found |= {name: timed_by(sys.executable, body) for name, body in studies.items()}
    *_, first_wall, first_cpu = next(iter(found.values()))
    print_table(
        ["Study", "Cost", "Region", "Worst district", "Seconds", "× the first", "CPU seconds", "× the first"],
        (
            [
                name,
                f"{cost:g}",
                f"{share:.2%}",
                f"{worst:.1%}",
                f"{wall:.1f}",
                f"{wall / first_wall:.2f}",
                f"{cpu:.1f}",
                f"{cpu / first_cpu:.2f}",
            ]
            for name, (cost, share, worst, wall, cpu) in found.items()
        ),
    )


if __name__ == "__main__":
    main()
