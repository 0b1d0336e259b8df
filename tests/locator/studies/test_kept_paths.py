"""An outage study over a terrain traces each path once, or else the limit on work knows."""

import numpy as np

from locator import Grid, Network, Settings, Station, Terrain
from locator.computing import cost
from locator.ground import paths
from locator.studies import OutageStudy, rank_outages
from locator.studies.workload import outage_workload

NETWORK = Network([Station(f"S{n}", 30 + n // 4 * 0.3, 110 + n % 4 * 0.3 + n % 3 * 0.05) for n in range(16)])
HILLS = Terrain(np.random.default_rng(26).uniform(0, 900, (60, 60)).astype(np.float32), 29.8, 109.8, 0.025)
STUDY = OutageStudy(NETWORK, Settings(method="bound"), Grid(30, 31, 110, 111, 0.05), terrain=HILLS)


def test_paths_that_overflow_the_usual_cache_are_traced_once(monkeypatch):
    traced, trace = [], paths.trace
    small = paths.SizedCache(10_000, lambda entry: 2 * entry[1].nbytes)
    monkeypatch.setattr(paths, "_cache", small)
    monkeypatch.setattr(paths, "trace", lambda *arguments: traced.append(len(arguments[3])) or trace(*arguments))
    rank_outages(STUDY, threads=1)
    assert traced.count(STUDY.grid.size) == len(NETWORK)
    assert small._bytes <= 10_000


def test_paths_that_cannot_be_kept_count_for_every_outage(monkeypatch):
    kept = outage_workload(STUDY).work
    monkeypatch.setattr(cost, "MOST_KEPT_BYTES", 10_000)
    assert outage_workload(STUDY).work >= kept + len(NETWORK) * cost.tracing_work(STUDY.scenarios()[0])
