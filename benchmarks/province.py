"""The waits in a province's job: Sichuan with its districts, from submission to its PDF, and 500 of it in a list.

`python -m benchmarks.province PYTHON` also measures the toaweb of another environment, in turns with this one.
"""

import json
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import median_seconds, print_table, seconds_of
from tests.deployment.planner import Planner
from tests.servers import Server

ROUNDS = 5


def request(planner: Any) -> dict[str, Any]:
    """34 stations, as many as the province has. It needs the `china` extra."""
    place = planner.read("places/510000/")
    lattice = [(27 + 1.3 * row, 98.5 + 1.7 * column) for row in range(6) for column in range(6)][1:-1]
    places = (lattice + np.random.default_rng(0).uniform(-0.4, 0.4, (34, 2))).tolist()
    settings = {"method": "weighted", "bearing_error_deg": 1, "range_km": 300, "detection": {}, "thresholds_km": [0.5]}
    stations = [{"lat": lat, "lon": lon} for lat, lon in places]
    return {"stations": stations, **settings, "region": place["region"], "districts": place["districts"]}


def post(planner: Any, body: str) -> str:
    reply = planner.post("evaluations/", data=body, headers={"Content-Type": "application/json"})
    return str(reply.headers["Location"])


def waits(planner: Any, body: dict[str, Any]) -> dict[str, float]:
    """The client's own writing and reading of JSON is left out."""
    text, started = json.dumps(body), time.perf_counter()
    path = post(planner, text)
    reply = planner.fetch(f"{path}?wait=20")
    done = time.perf_counter() - started
    settings = {name: value for name, value in body.items() if name != "stations"}
    study = planner.submit(
        {"kind": "outage", "stations": body["stations"], "settings": settings | {"trials": 20}}, "studies"
    )
    planner.ended(study)
    return {
        "An evaluation, submit to done": done,
        "Of that, outside its tile": done - reply.json()["result"]["compute_seconds"],
        "Its PDF": seconds_of(partial(planner.fetch, f"{path}report.pdf")),
        "An outage study's PDF": seconds_of(partial(planner.fetch, f"{study}report.pdf")),
    }


def many(server: Any, body: dict[str, Any], most: int) -> None:
    planner, rows = Planner(server.url), []
    text = json.dumps(
        body | {"method": "bound", "grid": {"south": 26, "north": 34, "west": 97, "east": 109, "step_deg": 1}}
    )
    for more, count in ((50, 50), (most - 50, most)):
        planner.ended([post(planner, text) for _ in range(more)][-1])
        megabytes = sum(path.stat().st_size for path in server.data_dir.glob("toaweb.sqlite3")) / 2**20
        rows.append(
            [count, f"{megabytes:.0f} MB", f"{1000 * median_seconds(partial(planner.fetch, 'evaluations/')):.0f} ms"]
        )
    print_table(["Evaluations of it", "Database", "A page of the list"], rows)


def main(*others: str, most: int = 500) -> None:
    with ExitStack() as running:
        servers = {}
        for python in (sys.executable, *others):
            folder = Path(running.enter_context(tempfile.TemporaryDirectory()))
            servers[python] = Server(folder, (python, "-m", "toaweb"), cwd=folder)
            running.callback(servers[python].stop)
        body, times = request(Planner(servers[sys.executable].url)), defaultdict(list)
        for turn in range(ROUNDS):
            for python, server in servers.items():
                for name, seconds in waits(Planner(server.url), body | {"timing_error_us": 1 + turn / 100}).items():
                    times[name, python].append(seconds)
        names = dict.fromkeys(name for name, _ in times)
        rows = [[name, *(f"{statistics.median(times[name, one]):.2f} s" for one in servers)] for name in names]
        print_table(["Sichuan", "This toaweb", *others], rows)
        many(servers[sys.executable], body, most)


if __name__ == "__main__":
    main(*sys.argv[1:])
