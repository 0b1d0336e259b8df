"""National maps and their first contours through the service, beside the first release in the same run."""

import statistics
import time
from pathlib import Path

from benchmarks.first_release import released_tree
from benchmarks.national import national, run
from benchmarks.startup import started
from benchmarks.timing import print_table
from tests.servers import ROOT

RUNS = 3
CASES = {
    "National, `weighted`": national("weighted"),
    "National, `linear`": national("linear"),
    "3.9 million cells, `linear`, 100 trials": national("linear", 0.024) | {"trials": 100},
}


def measure(tree: Path) -> dict[str, tuple[float, float, float]]:
    """For each case: the median seconds to done and to its first contours, and the area under 1 km."""
    found = {}
    with started(tree, first=False) as (planner, _):
        for name, body in CASES.items():
            run(planner, national(body["method"], 1))  # The kernels may have to be compiled.
            runs = []
            for _ in range(RUNS):
                path, seconds = run(planner, body)
                began = time.perf_counter()
                planner.fetch(f"{path}contours.geojson")
                runs.append((seconds, time.perf_counter() - began))
            done, drawn = map(statistics.median, zip(*runs, strict=True))
            found[name] = done, drawn, planner.read(path)["result"]["coverage"][0]["area_km2"]
    return found


def main() -> None:
    if not (tree := released_tree()):
        print("Skipped: git cannot give the first release here.\n")
        return
    before, now = measure(tree), measure(ROOT)
    rows = [
        [
            name,
            wait,
            f"{now[name][part]:.2f} s",
            f"{before[name][part]:.2f} s",
            f"{now[name][part] / before[name][part]:.2f}",
        ]
        for name in CASES
        for part, wait in enumerate(("Submit to done", "First contours"))
    ]
    print_table(["Case", "Wait", "Now", "Release 0.1.0", "Ratio"], rows)
    apart = max(abs(now[name][2] / before[name][2] - 1) for name in CASES)
    print(f"The areas under 1 km differ by at most {apart:.1e} of themselves.\n")
