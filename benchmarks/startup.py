"""The waits before the first figure: a first start, a later one, the command, and a small job on a warm server."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import requests

from benchmarks.load import STATIONS
from benchmarks.service import run
from benchmarks.timing import median_seconds, print_table
from tests.deployment.planner import Planner
from tests.deployment.stack import free_ports
from tests.servers import ROOT, environment, wait_until

TOAWEB = (sys.executable, "-m", "toaweb")
LIBRARIES = "celery, django, numba"
PAPER_MAP = {
    "stations": STATIONS,
    "grid": {"south": 35.5, "north": 42.5, "west": 112.5, "east": 119.5, "step_deg": 0.05},
}


@contextmanager
def started(*, first: bool) -> Iterator[tuple[Any, list[float]]]:
    """A planner on a new data folder, and the seconds from the command to a page and to the paper's map, drawn."""
    with tempfile.TemporaryDirectory() as folder:
        variables = environment(folder) | ({"NUMBA_CACHE_DIR": f"{folder}/kernels"} if first else {})
        (port,) = free_ports(1)
        planner, began = Planner(f"http://127.0.0.1:{port}"), time.perf_counter()
        quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([*TOAWEB, "serve", "--port", str(port)], cwd=ROOT, env=variables, **quiet) as process:

            def has_page() -> bool:
                with suppress(requests.ConnectionError):
                    return bool(planner.fetch("/"))
                return False

            try:
                wait_until(has_page, 600, "a page", pause_seconds=0.1)
                page = time.perf_counter() - began
                path, _ = run(planner, PAPER_MAP)
                planner.fetch(f"{path}contours.geojson")
                yield planner, [page, time.perf_counter() - began]
            finally:
                process.terminate()


def small_job_seconds(planner: Any) -> float:
    times = []
    for _ in range(31):
        times.append(run(planner, PAPER_MAP)[1])
        time.sleep(0.05)
    return statistics.median(times)


def command() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [*TOAWEB, "evaluate", "rectangle5"], cwd=ROOT, env=environment(folder), check=True, capture_output=True
        )


def main() -> None:
    bare = median_seconds(lambda: subprocess.run([sys.executable, "-c", f"import {LIBRARIES}"], check=True), 3)
    found = {f"Python importing {LIBRARIES}": bare, "`toaweb evaluate rectangle5`, warm": median_seconds(command, 3)}
    with started(first=False):  # Whatever a server compiles is compiled now.
        pass
    with started(first=False) as (planner, seconds):
        found |= dict(zip(["A later start, to a page", "The same, to the paper's map"], seconds, strict=True))
        found["The paper's map on a warm server, submit to done"] = small_job_seconds(planner)
    with started(first=True) as (planner, seconds):
        found |= dict(zip(["A first start, to a page", "That, to the paper's map"], seconds, strict=True))
    print_table(["Wait", "Time", "Ratio"], [[name, f"{one:.3g} s", f"{one / bare:.2f}"] for name, one in found.items()])
