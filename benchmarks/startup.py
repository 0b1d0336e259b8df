"""The waits before the first figure: a first start, a later one, the command, and a small job on a warm server."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import requests

from benchmarks.first_release import released_tree
from benchmarks.load import STATIONS
from benchmarks.timing import median_seconds, print_table
from tests.deployment.planner import Planner
from tests.deployment.stack import free_ports
from tests.servers import ROOT, environment, wait_until

TOAWEB = (sys.executable, "-m", "toaweb")
PAPER_MAP = {
    "stations": STATIONS,
    "grid": {"south": 35.5, "north": 42.5, "west": 112.5, "east": 119.5, "step_deg": 0.05},
}


@contextmanager
def started(tree: Path, *, first: bool) -> Iterator[tuple[Any, list[float]]]:
    """A planner on a new data folder, and the seconds from the command to a page and to the paper's map, drawn."""
    with tempfile.TemporaryDirectory() as folder:
        variables = environment(folder, PYTHONPATH=tree) | ({"NUMBA_CACHE_DIR": f"{folder}/kernels"} if first else {})
        (port,) = free_ports(1)
        planner, began = Planner(f"http://127.0.0.1:{port}"), time.perf_counter()
        quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([*TOAWEB, "serve", "--port", str(port)], cwd=tree, env=variables, **quiet) as process:

            def has_page() -> bool:
                with suppress(requests.ConnectionError):
                    return bool(planner.fetch("/"))
                return False

            try:
                wait_until(has_page, 600, "a page", pause_seconds=0.1)
                page = time.perf_counter() - began
                path = planner.submit(PAPER_MAP)
                planner.ended(path)
                planner.fetch(f"{path}contours.geojson")
                yield planner, [page, time.perf_counter() - began]
            finally:
                process.terminate()


def small_job_seconds(planner: Any) -> float:
    times = []
    for _ in range(31):
        began = time.perf_counter()
        planner.ended(planner.submit(PAPER_MAP))
        times.append(time.perf_counter() - began)
        time.sleep(0.05)
    return statistics.median(times)


def measure(tree: Path) -> dict[str, float]:
    def command() -> None:
        with tempfile.TemporaryDirectory() as folder:
            variables = environment(folder, PYTHONPATH=tree)
            subprocess.run(
                [*TOAWEB, "evaluate", "rectangle5"], cwd=tree, env=variables, check=True, capture_output=True
            )

    found = {"`toaweb evaluate rectangle5`, warm": median_seconds(command, 3)}
    with started(tree, first=False):  # Whatever a server compiles is compiled now.
        pass
    with started(tree, first=False) as (planner, seconds):
        found |= dict(zip(["A later start, to a page", "The same, to the paper's map"], seconds, strict=True))
        found["The paper's map on a warm server, submit to done"] = small_job_seconds(planner)
    with started(tree, first=True) as (planner, seconds):
        found |= dict(zip(["A first start, to a page", "That, to the paper's map"], seconds, strict=True))
    return found


def main() -> None:
    now, tree = measure(ROOT), released_tree()
    before = measure(tree) if tree else {}
    rows = [
        [name, f"{seconds:.3g} s", f"{before[name]:.3g} s", f"{seconds / before[name]:.2f}"]
        if before
        else [name, f"{seconds:.3g} s", "not measured", ""]
        for name, seconds in now.items()
    ]
    print_table(["Wait", "Now", "Release 0.1.0", "Ratio"], rows)
