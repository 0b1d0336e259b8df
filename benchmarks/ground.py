"""What a terrain costs: a province's paths beside plain SciPy, a dragged station's preview, and a nation's memory.

The heights are seeded random mountains, 3,000 m at the highest, with a part at sea level.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from benchmarks.national import national
from benchmarks.service import embedded, run
from benchmarks.timing import print_table, seconds_of
from locator import Grid, Network, Scenario, Settings, Station, Terrain, evaluate
from locator.computing.engine import available_threads
from locator.ground.paths import trace_paths
from locator.results.evaluation import preview
from tests.deployment.planner import Planner
from tests.locator.ground import plain

PROVINCE = Grid(29, 33.3, 108.3, 116.2, 0.04)
SETTINGS = Settings(method="weighted", timing_error_us=0.1)
TWIN_PATHS, DRAG_STEPS = 1000, 9


def province_network(seed: int) -> Network:
    """Thirteen stations spread over an area the size of Hubei. Each seed moves them all, so no path is kept."""
    places = [(lat, lon) for lat in (29.6, 31.1, 32.6) for lon in (109.2, 111.2, 113.3, 115.3)] + [(30.4, 112.3)]
    moved = places + np.random.default_rng(seed).uniform(-0.3, 0.3, (13, 2))
    return Network([Station(f"S{number}", lat, lon) for number, (lat, lon) in enumerate(moved.tolist())])


def evaluations(terrain: Terrain) -> None:
    rows = []
    for seed, (method, range_km) in enumerate(
        [("bound", None), ("linear", None), ("weighted", None), ("weighted", 300)]
    ):
        settings, network = replace(SETTINGS, method=method, range_km=range_km), province_network(seed)
        evaluate(network, replace(PROVINCE, step_deg=1), settings, terrain=terrain)
        smooth, rough = (
            seconds_of(partial(evaluate, network, PROVINCE, settings, terrain=on)) for on in (None, terrain)
        )
        rows.append(
            [
                f"`{method}`" + f", {range_km} km range" * bool(range_km),
                f"{smooth:.2f} s",
                f"{rough:.2f} s",
                f"{rough - smooth:.2f} s",
            ]
        )
    print_table([f"13 stations, {PROVINCE.size:,} cells, 9″", "Smooth Earth", "Terrain", "Added"], rows)


def beside_scipy(terrain: Terrain) -> None:
    lats, lons = (axis.ravel() for axis in np.meshgrid(PROVINCE.lats, PROVINCE.lons, indexing="ij"))
    network, count = province_network(10), 13 * PROVINCE.size
    ours = seconds_of(partial(trace_paths, terrain, network, SETTINGS, lats, lons)) / count
    shared = seconds_of(partial(trace_paths, terrain, province_network(11), SETTINGS, lats, lons, available_threads()))
    stations, cells = np.divmod(np.random.default_rng(0).choice(count, TWIN_PATHS), PROVINCE.size)
    ends = [
        ((network.lats[one], network.lons[one]), (lats[cell], lons[cell]))
        for one, cell in zip(stations, cells, strict=True)
    ]
    expected: list[float] = []
    twin = seconds_of(lambda: expected.extend(plain.excess_km(terrain, *pair) for pair in ends)) / TWIN_PATHS
    apart = np.abs(trace_paths(terrain, network, SETTINGS, lats, lons)[stations, cells] - expected).mean()
    times = {
        "pyproj and SciPy, a path at a time": twin,
        "toaweb, one thread": ours,
        "toaweb, all cores": shared / count,
    }
    print_table(
        ["Hull delays", "A path", "Speed-up"],
        [[name, f"{1e6 * one:,.1f} µs", f"{twin / one:.0f}"] for name, one in times.items()],
    )
    print(f"The two differ by {1000 * apart:.2f} m on average, of a mean excess of {1000 * np.mean(expected):.0f} m.\n")


def dragging(terrain: Terrain) -> None:
    rows = []
    for seed, (label, grid) in enumerate([("The province's grid", PROVINCE), ("The automatic grid", None)], start=20):
        first, *others = province_network(seed)
        times = []
        for step in range(DRAG_STEPS + 1):
            network = Network([replace(first, lat=first.lat + 0.03 * step, lon=first.lon + 0.03 * step), *others])
            scenario = Scenario(network, grid or Grid.around(network), SETTINGS, terrain=terrain)
            times.append(seconds_of(partial(preview, scenario)))
        rows.append([label, *(f"{one:.2f} s" for one in (times[0], np.median(times[1:]), max(times[1:])))])
    print_table(["Previews, `weighted`", "The first", "A step of a drag, median", "Slowest step"], rows)


@contextmanager
def memory_samples_mb(pid: int) -> Iterator[list[float]]:
    """Of a process and its descendants together, five times a second. On Linux, pages that they share count once."""
    samples: list[float] = []
    over = threading.Event()

    def watch() -> None:
        while not over.wait(0.2):
            with suppress(psutil.NoSuchProcess):
                uses = [one.memory_full_info() for one in [psutil.Process(pid), *psutil.Process(pid).children(True)]]
                samples.append(sum(getattr(use, "pss", use.rss) for use in uses) / 2**20)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield samples
    finally:
        over.set()


def nation(step_deg: float = 0.05) -> None:
    rows, columns = 36 * 120, 62 * 120
    piece = plain.mountains(1, (rows // 4, columns // 4), smooth=1.5).astype(np.int16)
    heights = np.pad(piece, ((0, rows - len(piece)), (0, columns - piece.shape[1])), "reflect")
    place = {"crs": "EPSG:4326", "transform": Affine(1 / 120, 0, 73, 0, -1 / 120, 54)}
    with MemoryFile() as file, embedded() as server, memory_samples_mb(server.process.pid) as memory:
        with file.open(driver="GTiff", height=rows, width=columns, count=1, dtype="int16", **place) as dataset:
            dataset.write(heights, 1)
        planner, started = Planner(server.url), time.perf_counter()
        terrain = planner.post("terrains/", files={"file": ("nation.tif", file.read())}).json()
        uploading = time.perf_counter() - started
        path, seconds = run(planner, national("bound", step_deg) | {"terrain": terrain["id"]})
        planner.fetch(f"{path}contours.geojson")
        row = [f"{heights.size:,}", f"{uploading:.1f} s", f"{seconds:.1f} s", f"{max(memory):,.0f} MB"]
    print_table(
        ["400 stations, `bound`: heights at 30″", "Upload", "Submit to done", "Peak memory, all processes"], [row]
    )


def main() -> None:
    terrain = Terrain(plain.mountains(0, (1801, 3241), smooth=3), 28.9, 108.2, 9 / 3600)
    evaluations(terrain)
    beside_scipy(terrain)
    dragging(terrain)
    nation()
