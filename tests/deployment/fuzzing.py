"""Schemathesis against a server of its own. A long run: `python -m tests.deployment.fuzzing EXAMPLES [SEED]`."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.networks import Truth, as_merlin_csv, province, record
from benchmarks.storms import scatter, simulate
from locator.inputs.scenario import station_to_dict
from tests.deployment.jobs import SMALL
from tests.deployment.planner import Planner, id_of
from tests.deployment.samples import OUTAGE
from tests.errormaps.formats.readers.test_heights import hgt
from tests.locator.strokes.recordings import CENTRE, TWELVE
from tests.servers import ROOT, Server

PROJECT = {"name": "Fuzzed", "contents": {"toaweb": "project", "format": 2, "plans": [{"name": "A"}]}}
# Whatever is generated and accepted is then over in a moment.
LIMITS = {
    "TOAWEB_MAX_CELLS": 30_000,
    "TOAWEB_MAX_TRIALS": 2_000,
    "TOAWEB_MAX_WORK": 2 * 10**8,
    "TOAWEB_MAX_STUDY_WORK": 10**9,
    "TOAWEB_MAX_WRITES_PER_MINUTE": 10**6,
}
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


def _owned_work(planner):
    """Finished work for the routes that take an id: one to read and rename, and one to delete."""
    pulses = [
        pulse.to_dict() for pulse in simulate(TWELVE, scatter(CENTRE, 200, 30), timing_error_us=1, gap_us=1e6).pulses
    ]
    recording = {"stations": list(map(station_to_dict, TWELVE)), "pulses": pulses, "calibrate": True}
    evaluations = [id_of(planner.submit(SMALL | {"seed": seed})) for seed in range(3)]
    ids = {
        "evaluations": evaluations[1:],
        "comparisons": [id_of(planner.submit({"evaluations": evaluations[:2]}, "comparisons")) for _ in range(2)],
        "studies": [id_of(planner.submit(OUTAGE, "studies")) for _ in range(2)],
        "recordings": [id_of(planner.submit(recording, "recordings")) for _ in range(2)],
    }
    for kind, pair in ids.items():
        assert [planner.ended(f"{kind}/{id}/")["status"] for id in pair] == ["done"] * 2
    aloft = planner.submit(SMALL | {"method": "bound", "source_altitude_km": 7, "min_stations": 5})
    files = {
        "terrains": ("N39E116.hgt", hgt(39, 116).tobytes()),
        "catalogues": ("strokes.csv", b"lat,lon\n39.1,116.2\n38.9,115.7\n"),
    }
    for kind, file in files.items():
        ids[kind] = [planner.post(f"{kind}/", files={"file": file}).json()["id"] for _ in range(2)]
    ids["projects"] = [id_of(planner.submit(PROJECT, "projects")) for _ in range(2)]
    network = province(6)
    file, stations = ("strokes.csv", as_merlin_csv(record(network, Truth(), 2500))), list(map(station_to_dict, network))
    strokes = planner.post("catalogues/", files={"file": file}).json()["id"]
    settings = {"catalogue": strokes, "method": "bound", "trials": 100}
    audit = planner.submit({"kind": "audit", "stations": stations, "settings": settings}, "studies")
    assert planner.ended(audit)["status"] == "done"
    return ids | {"audit": [id_of(audit)], "section": [id_of(aloft)], "places": ["420700"]}


def fuzz(folder, *options):
    """Returns Schemathesis's finished process, and the server's log."""
    server = Server(folder, **LIMITS)
    try:
        planner = Planner(server.url)
        variables = {"FUZZED_IDS": json.dumps(_owned_work(planner)), "FUZZED_STATUSES": str(folder / "statuses")}
        variables |= {"SCHEMATHESIS_HOOKS": "tests.deployment.fuzzing_hooks", "PYTHONPATH": str(ROOT)}
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/api/v1/schema/", *options]
        owner = next(cookie for cookie in planner.cookies if cookie.name.startswith("toaweb_owner"))
        command += ["--checks", ",".join(CHECKS), "--header", f"Cookie: {owner.name}={owner.value}"]
        # A made-up token would be refused before any view saw the request.
        command += ["--generation-with-security-parameters", "false", "--generation-database", "none"]
        command += ["--suppress-health-check", "all", "--request-timeout", "120", "--continue-on-failure", "--no-color"]
        env = server.env | variables | {"NO_PROXY": "127.0.0.1"}
        return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True), server.log()
    finally:
        server.stop()


def statuses(folder):
    """{operation: the statuses it answered with}"""
    seen = {}
    for line in (folder / "statuses").read_text().splitlines():
        status, operation = line.split(maxsplit=1)
        seen.setdefault(operation, set()).add(int(status))
    return seen


if __name__ == "__main__":
    examples, seed = [*sys.argv[1:], "1"][:2]
    with tempfile.TemporaryDirectory() as scratch:
        run, log = fuzz(Path(scratch), "--max-examples", examples, "--seed", seed)
        print(run.stdout, run.stderr, *(line for line in log.splitlines() if " INFO " not in line), sep="\n")
        for operation, answers in sorted(statuses(Path(scratch)).items()):
            print(operation, sorted(answers))
    sys.exit(run.returncode)
