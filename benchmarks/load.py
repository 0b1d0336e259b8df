"""Fifty clients on loopback, each submitting the paper's map and reading it, with no pause, for 30 s."""

import itertools
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import requests

from benchmarks.timing import print_table
from locator.inputs.scenario import station_to_dict
from locator.presets import PRESETS
from tests.deployment.planner import Planner
from tests.deployment.stack import Stack, why_unavailable
from tests.servers import Server

CLIENTS = 50
STATIONS = [station_to_dict(station) for station in PRESETS["rectangle5"].network]
POLL_SECONDS = 0.25
PATIENCE_SECONDS = 300


class Crowd:
    """What some clients met. They only append, which threads may do at once."""

    def __init__(self, url: str, clients: int, seconds: float) -> None:
        self.url = url
        self.ms: dict[str, list[float]] = defaultdict(list)
        self.statuses: list[int] = []  # 0: no reply
        self.accepted: list[str] = []
        self._seeds = itertools.count()
        started = time.perf_counter()
        with ThreadPoolExecutor(clients) as pool:
            list(pool.map(self._work_until, [started + seconds] * clients))
        self.seconds = time.perf_counter() - started

    def lost(self) -> int:
        with Planner(self.url) as planner:
            return sum(planner.get(path).json().get("status") != "done" for path in self.accepted)

    def _work_until(self, deadline: float) -> None:
        with Planner(self.url) as planner:
            while time.perf_counter() < deadline:
                with suppress(requests.RequestException):
                    self._evaluate_and_read(planner)

    def _evaluate_and_read(self, planner: Any) -> None:
        started = time.perf_counter()
        job = self._ask("Submit", planner.post, "evaluations/", json={"stations": STATIONS, "seed": next(self._seeds)})
        path = f"evaluations/{job.json()['id']}/"
        self.accepted.append(path)
        while self._ask("Status", planner.get, path).json()["status"] in ("queued", "running"):
            if time.perf_counter() - started > PATIENCE_SECONDS:
                return
            time.sleep(POLL_SECONDS)
        self.ms["Submit to done"].append(1000 * (time.perf_counter() - started))
        self._ask("Contours", planner.get, f"{path}contours.geojson")
        self._ask("Point", planner.get, f"{path}point/?lat=39.5&lon=116.5")
        self._ask("List", planner.get, "evaluations/")

    def _ask(self, name: str, send: Any, path: str, **options: Any) -> Any:
        started, status = time.perf_counter(), 0
        try:
            reply = send(path, **options)
            status = reply.status_code
        finally:
            self.statuses.append(status)
        self.ms[name].append(1000 * (time.perf_counter() - started))
        reply.raise_for_status()
        return reply


def measure(title: str, url: str, seconds: float) -> float:
    """Prints the table, and returns the median milliseconds from submit to done."""
    alone, crowd = Crowd(url, 1, seconds / 12), Crowd(url, CLIENTS, seconds)
    rows = []
    for name, ms in crowd.ms.items():
        median, p95, p99 = np.percentile(ms, [50, 95, 99])
        baseline = float(np.median(alone.ms[name]))
        times = [f"{value:,.0f} ms" for value in (median, p95, p99, baseline)]
        rows.append([name, f"{len(ms):,}", *times, f"{median / baseline:.1f}"])
    print_table([title, "Count", "Median", "95 %", "99 %", "Median of one client alone", "Ratio"], rows)
    classes, jobs = Counter(status // 100 for status in crowd.statuses), len(crowd.accepted)
    print(
        f"{len(crowd.statuses):,} requests and {jobs:,} jobs in {crowd.seconds:.0f} s. "
        f"5xx: {classes[5]}. 4xx: {classes[4]}. No reply: {classes[0]}. Jobs lost: {crowd.lost()}.\n",
        flush=True,
    )
    return float(np.median(crowd.ms["Submit to done"]))


def main(seconds: float = 30) -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        try:
            embedded = measure("Embedded, SQLite", server.url, seconds)
        finally:
            server.stop()
    if reason := why_unavailable():
        print(f"PostgreSQL skipped. {reason}.\n")
        return
    with Stack(TOAWEB_THREADS="1") as stack:
        stack.up(workers=2)
        scaled = measure("PostgreSQL, Redis, two one-thread workers", stack.url, seconds)
    print(f"Submit to done, embedded over scaled: {embedded / scaled:.2f}\n")
