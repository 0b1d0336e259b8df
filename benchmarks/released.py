"""The national case with `weighted`, beside the released commit in the same run. It needs git and this history."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from io import BytesIO
from pathlib import Path

from benchmarks.national import GRID, national
from benchmarks.timing import print_table

RELEASED = "7ba5940"
ROOT = Path(__file__).parents[1]
# Only the library's public names, which both have. The first call compiles or loads the kernels.
PROGRAM = """
import json, sys, time
from locator import Grid, Scenario, evaluate
scenario = Scenario.from_dict(json.load(sys.stdin))
evaluate(scenario.network, Grid(36, 36, 104, 104, 1), scenario.settings)
started = time.perf_counter()
summary = evaluate(scenario.network, scenario.grid, scenario.settings).summary()
print(json.dumps([time.perf_counter() - started, summary["coverage"][0]["area_km2"], summary["error_km"]["median"]]))
"""


def run_in(folder: Path, step_deg: float) -> list[float]:
    body, variables = json.dumps(national("weighted", step_deg)), os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-c", PROGRAM]
    return list(json.loads(subprocess.check_output(command, input=body, cwd=folder, env=variables, text=True)))


def main(step_deg: float = GRID["step_deg"]) -> None:
    try:
        archive = subprocess.check_output(["git", "archive", RELEASED, "locator"], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        print(f"Skipped: git cannot give commit {RELEASED} here.\n")
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        found = {RELEASED: run_in(Path(folder), step_deg), "This code": run_in(ROOT, step_deg)}
    print_table(
        [f"400 stations at {step_deg}°, `weighted`", "Layout to radii", "Share", "Area under 1 km", "Median error"],
        [
            [name, f"{seconds:.1f} s", f"{seconds / found[RELEASED][0]:.2f}", f"{area:,.0f} km²", f"{median:.5f} km"]
            for name, (seconds, area, median) in found.items()
        ],
    )
