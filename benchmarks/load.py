"""Fifty clients on loopback, each submitting the paper's map and reading it, with no pause, for 30 s at a time."""

import itertools
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any

import numpy as np
import requests

from benchmarks.service import embedded
from benchmarks.timing import print_table
from locator.inputs.scenario import station_to_dict
from locator.presets import PRESETS
from tests.deployment.planner import Planner
from tests.deployment.stack import Stack, why_unavailable

CLIENTS, ROUNDS = 50, 3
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


def report(title: str, alone: Crowd, crowds: list[Crowd]) -> None:
    rows = []
    for name in alone.ms:
        ms = [one for crowd in crowds for one in crowd.ms[name]]
        median, p95, p99 = np.percentile(ms, [50, 95, 99])
        baseline = float(np.median(alone.ms[name]))
        times = [f"{value:,.0f} ms" for value in (median, p95, p99, baseline)]
        rows.append([name, f"{len(ms):,}", *times, f"{median / baseline:.1f}"])
    print_table([title, "Count", "Median", "95 %", "99 %", "Median of one client alone", "Ratio"], rows)
    classes = Counter(status // 100 for crowd in crowds for status in crowd.statuses)
    jobs, seconds = sum(len(crowd.accepted) for crowd in crowds), sum(crowd.seconds for crowd in crowds)
    print(
        f"{classes.total():,} requests and {jobs:,} jobs in {seconds:.0f} s. 5xx: {classes[5]}. 4xx: {classes[4]}. "
        f"No reply: {classes[0]}. Jobs lost: {sum(crowd.lost() for crowd in crowds)}.\n"
    )


def median_to_done(crowds: Sequence[Crowd]) -> float:
    return float(np.median([ms for crowd in crowds for ms in crowd.ms["Submit to done"]]))


def main(seconds: float = 30) -> None:
    with embedded() as server, ExitStack() as running:
        urls = {"Embedded, SQLite": server.url}
        if reason := why_unavailable():
            print(f"PostgreSQL skipped. {reason}.\n")
        else:
            stack = running.enter_context(Stack(TOAWEB_THREADS="1"))
            stack.up(workers=2)
            urls["PostgreSQL, Redis, two one-thread workers"] = stack.url
        for url in urls.values():  # A process imports SciPy's Sobol points for its first job with a seed of its own.
            Crowd(url, 6, seconds / 6)
        # The set-ups take turns, since a shared machine's speed drifts.
        rounds = [[Crowd(url, CLIENTS, seconds) for url in urls.values()] for _ in range(ROUNDS)]
        for (title, url), crowds in zip(urls.items(), zip(*rounds, strict=True), strict=True):
            report(title, Crowd(url, 1, seconds / 12), list(crowds))
    if not reason:
        on_sqlite, scaled = map(median_to_done, zip(*rounds, strict=True))
        each = ", ".join(f"{median_to_done([first]) / median_to_done([second]):.2f}" for first, second in rounds)
        print(f"Submit to done, embedded over scaled: {on_sqlite / scaled:.2f}. By round: {each}\n")
