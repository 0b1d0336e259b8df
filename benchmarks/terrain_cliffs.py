"""Work over a terrain whose cost must follow what is asked: each case beside its easy twin, in seconds of CPU."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.service import django_here
from benchmarks.timing import print_table
from locator import Grid, Network, Scenario, Settings, Station, Terrain, evaluate
from locator.computing.cost import outage_maps
from locator.results.evaluation import preview
from locator.studies import OutageStudy, rank_outages
from locator.studies.outage import map_without
from tests.locator.ground import plain

SETTINGS = Settings(method="bound", timing_error_us=0.1, range_km=150)


def cpu_seconds(run: Callable[[], object]) -> float:
    started = time.process_time()
    run()
    return time.process_time() - started


def network(count: int, seed: int) -> Network:
    """Each seed moves every station, so no path is kept from before."""
    places = np.random.default_rng(seed).uniform((28, 108), (34, 114), (count, 2)).tolist()
    return Network([Station(f"S{number}", lat, lon) for number, (lat, lon) in enumerate(places)])


def seconds_an_outage(study: OutageStudy) -> float:
    """Of ten, after the first map has traced the paths."""
    first = 1 / (1 + outage_maps(study.scenarios()[0]))
    began: list[float] = []

    def watch(share: float) -> None:
        if share >= first and not began:
            began.append(time.process_time())
        if share >= first + (1 - first) * 10 / len(study.network):
            raise InterruptedError

    with suppress(InterruptedError):
        rank_outages(study, progress=watch)
    return (time.process_time() - began[0]) / 10


def outage_study(terrain: Terrain) -> list[str]:
    """The paths take about 80 MB on the finer grid, which is more than the usual cache."""
    each = []
    for seed, step_deg in enumerate((0.018, 0.0095)):
        study = OutageStudy(network(150, seed), SETTINGS, Grid(28, 34, 108, 114, step_deg), terrain=terrain)
        each.append(seconds_an_outage(study))
    return ["An outage study of 150 stations, for each: 0.0095°; 0.018°", f"{each[1]:.2f} s", f"{each[0]:.2f} s"]


def station_down(terrain: Terrain) -> list[str]:
    layout, grid, maps = network(150, 2), Grid(28, 34, 108, 114, 0.018), []
    whole = cpu_seconds(lambda: maps.append(evaluate(layout, grid, SETTINGS, terrain=terrain)))
    down = cpu_seconds(partial(map_without, maps[0], 0))
    return ["A map with one of them down; the whole map", f"{down:.2f} s", f"{whole:.2f} s"]


def two_users(small: Terrain) -> list[str]:
    from errormaps.models import Upload
    from errormaps.store import chunks
    from errormaps.store.migrating import prepare_database
    from errormaps.work import uploads

    prepare_database()
    ids, stations = [], network(13, 3).stations
    large = Terrain(np.tile(small.heights_m, (12, 12)), small.south, small.west, small.step_deg / 12)
    for terrain in (large, small):
        upload = Upload(kind="terrain", summary={"filename": "mountains"})
        chunks.write(upload, uploads.terrain_arrays(terrain))
        ids.append(upload.id)

    def drag(id: str, step: int) -> None:
        moved = Network([replace(stations[0], lat=stations[0].lat + step / 100), *stations[1:]])
        preview(Scenario(moved, Grid(28, 34, 108, 114, 0.1), SETTINGS, terrain=uploads.load("terrain", id)))

    _, alone, _, after = (cpu_seconds(partial(drag, ids[user], step)) for step, user in enumerate((0, 0, 1, 0)))
    size = f"{large.heights_m.nbytes / 2**20:.0f} MB"
    return [f"A drag step over {size} of heights: after another user's; alone", f"{after:.2f} s", f"{alone:.2f} s"]


def main() -> None:
    terrain = Terrain(plain.mountains(0, (721, 721), smooth=3), 28, 108, 1 / 120)
    with django_here():
        print_table(
            ["Over a terrain", "CPU", "Its twin"], (case(terrain) for case in (two_users, station_down, outage_study))
        )
