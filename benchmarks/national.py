"""A national network through the real service: time and memory for each method, more workers, and more cells."""

import math
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.service import LONGEST_SECONDS, embedded, run
from benchmarks.timing import print_table, seconds_of
from tests.deployment.jobs import SMALL
from tests.deployment.planner import Planner
from tests.deployment.stack import Stack, why_unavailable

GRID = {"south": 18, "north": 54, "west": 73, "east": 135, "step_deg": 0.05}
POINT = "point/?lat=36&lon=104"
DOWNLOADS = 26


def national(method: str, step_deg: float = GRID["step_deg"]) -> dict[str, Any]:
    """400 stations on a jittered lattice over the whole grid, about 230 km apart."""
    lats, lons = np.meshgrid(np.linspace(19.5, 52.5, 16), np.linspace(75, 133, 25))
    places = np.column_stack([lats.ravel(), lons.ravel()]) + np.random.default_rng(0).uniform(-0.7, 0.7, (400, 2))
    stations = [{"lat": lat, "lon": lon} for lat, lon in places.round(4).tolist()]
    grid = GRID | {"step_deg": step_deg}
    return {"stations": stations, "grid": grid, "method": method, "range_km": 300, "trials": 1000}


def peak_mb(process: Any) -> str:
    """Of the largest in its family of processes: the kernel's own high-water mark, which no sampling can miss."""
    family = [process, *psutil.Process(process.pid).children(recursive=True)]
    statuses = [status.read_text() for one in family if (status := Path(f"/proc/{one.pid}/status")).exists()]
    peaks = [int(kb) for status in statuses for kb in re.findall(r"VmHWM:\s*(\d+)", status)]
    return f"{max(peaks) / 1024:,.0f} MB" if peaks else "not measured"


def fetch_ms(planner: Any, path: str) -> str:
    return f"{1000 * seconds_of(lambda: planner.fetch(path)):,.0f} ms"


def methods(step_deg: float) -> None:
    rows, seconds = [], {}
    for method in ("bound", "linear", "weighted"):
        # A new process for each, so that the peak is this method's.
        with embedded() as server:
            planner = Planner(server.url)
            path, seconds[method] = run(planner, national(method, step_deg))
            computing = peak_mb(server.process)
            opening = [fetch_ms(planner, path + part) for part in ("contours.geojson", "contours.geojson", POINT)]
            times = [f"{seconds[method]:.1f} s", f"{seconds[method] / seconds['bound']:.1f}"]
            rows.append([f"`{method}`", *times, computing, *opening, peak_mb(server.process)])
    heading = ["Submit to done", "Ratio to `bound`", "Peak memory", "Contours", "Again", "A point", "Peak after these"]
    print_table(["Embedded, all cores", *heading], rows)


def cells(step_deg: float) -> None:
    rows, first = [], None
    with embedded() as server:
        planner = Planner(server.url)
        run(planner, national("linear", 1))
        for step in (round(step_deg * math.sqrt(10), 3), step_deg):
            path, seconds = run(planner, national("linear", step))
            count = planner.rasters(path)["mean_error_km"].size
            first = first or (count, seconds)
            rows.append([f"{count:,}", f"{count / first[0]:.1f}", f"{seconds:.1f} s", f"{seconds / first[1]:.1f}"])
    print_table(["Cells, `linear`, embedded", "Ratio", "Submit to done", "Ratio"], rows)


def sharing(step_deg: float) -> None:
    """What others wait for while national work goes on."""
    with embedded() as server, ThreadPoolExecutor(DOWNLOADS) as pool:
        planner = Planner(server.url)
        run(planner, national("weighted", 1))
        alone = run(planner, SMALL)[1]
        large = [planner.submit(national("weighted", step_deg)) for _ in range(2)]
        small = max(run(planner, SMALL)[1] for _ in range(5))
        planner.ended(large[0], LONGEST_SECONDS)
        second = planner.read(large[1])["progress"]
        planner.ended(large[1], LONGEST_SECONDS)
        began = time.perf_counter()
        reports = [pool.submit(Planner(server.url).fetch, f"{large[0]}report.pdf") for _ in range(DOWNLOADS)]
        time.sleep(1)
        health, contours = fetch_ms(planner, "/healthz"), fetch_ms(planner, f"{large[1]}contours.geojson")
        assert len({report.result().content for report in reports}) == 1, "The report was made more than once"
        downloads = time.perf_counter() - began
    rows = [
        ["A small job beside two national ones, the slowest of five", f"{small:.2f} s; alone {alone:.2f} s"],
        ["The second national job's progress as the first ends", f"{second:.0%}"],
        [f"{DOWNLOADS} downloads of a national report at once", f"{downloads:.1f} s"],
        ["`/healthz` meanwhile", health],
        ["Another national map's first contours meanwhile", contours],
    ]
    print_table(["Embedded, `weighted`", "Measured"], rows)


def workers(step_deg: float) -> None:
    rows, first = [], None
    with Stack(TOAWEB_THREADS="1") as stack:
        stack.up(workers=0)
        planner = Planner(stack.url)
        for count in (1, 2):
            stack.add_worker().wait_until_healthy()
            run(planner, national("weighted", 1))  # The kernels may have to be compiled.
            path, seconds = run(planner, national("weighted", step_deg))
            rasters = {layer: values.tobytes() for layer, values in planner.rasters(path).items()}
            planner.fetch(f"{path}contours.geojson")
            first = first or (rasters, seconds)
            assert rasters == first[0], "The rasters differ"
            memory = [", ".join(peak_mb(worker.process) for worker in stack.workers), peak_mb(stack.web.process)]
            rows.append([count, f"{seconds:.1f} s", f"{first[1] / seconds:.2f}", *memory, "identical"])
    heading = ["Submit to done", "Speed-up", "Peak memory, workers", "Web", "Rasters"]
    print_table(["One-thread workers, `weighted`, Redis and PostgreSQL", *heading], rows)


def main(step_deg: float = GRID["step_deg"]) -> None:
    print(f"400 stations, 18–54°N and 73–135°E at {step_deg}°, a range of 300 km, 1,000 trials.\n")
    methods(step_deg)
    cells(step_deg)
    sharing(step_deg)
    if reason := why_unavailable():
        print(f"Workers skipped. {reason}.\n")
    else:
        workers(step_deg)
