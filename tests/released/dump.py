"""`python -m tests.released.dump` adds this release's backup to this folder, with what it answered.

Every later release must open them all, so the files of a published release are never made again.
"""

import hashlib
import json
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np

from tests.deployment.jobs import HEAVY, SMALL
from tests.deployment.planner import Planner, id_of
from tests.deployment.samples import EVALUATIONS, OPERATIONAL, REGION, STUDIES
from tests.servers import Server

RELEASES = Path(__file__).parent
ACCOUNT = {"username": "planner", "password": "only-in-this-fixture"}
# Later releases may reword messages, and the others depend on who asks and where.
NOT_STORED = {"message", "share_url", "owned"}
POINT = "point/?lat=39.5&lon=116.5"


def raster_digests(planner, path):
    """Of the values, which a later release may well put into a GeoTIFF in another way."""
    layers = {layer: np.nan_to_num(values, nan=-1).astype("<f4") for layer, values in planner.rasters(path).items()}
    return {layer: hashlib.sha256(values.tobytes()).hexdigest()[:16] for layer, values in layers.items()}


def _stored(reply):
    if isinstance(reply, dict):
        return {key: _stored(value) for key, value in reply.items() if key not in NOT_STORED}
    return [_stored(value) for value in reply] if isinstance(reply, list) else reply


def _upload(planner, kind, name, data):
    reply = planner.post(f"{kind}/", files={"file": (name, data)})
    assert reply.status_code == 201, reply.text
    return f"{kind}/{reply.json()['id']}/"


def _uploads(planner):
    """A terrain and a catalogue, and the requests that name them."""
    north, east = np.mgrid[1:0:121j, 0:1:121j]
    heights = (900 + 800 * np.sin(9 * north) * np.cos(7 * east)).astype(">i2")
    places = np.random.default_rng(0).normal((39.5, 116.5), 0.8, (500, 2))
    strokes = "time,lat,lon\n" + "".join(f"2024-07-01,{lat:.4f},{lon:.4f}\n" for lat, lon in places)
    terrain = _upload(planner, "terrains", "N39E116.hgt", heights.tobytes())
    catalogue = _upload(planner, "catalogues", "七月.csv", strokes)
    base = OPERATIONAL | {"method": "bound"}
    bodies = [
        base | {"terrain": id_of(terrain), "conductivity_s_per_m": 0.003},
        base | {"catalogue": id_of(catalogue), "districts": [{"name": "冀中", "geometry": REGION}]},
        base | {"detection": None, "source_altitude_km": 7, "min_stations": 5},
    ]
    return [terrain, catalogue], bodies


def _fill(server):
    name, password = ACCOUNT.values()
    server.manage(
        "createsuperuser", "--no-input", "--username", name, "--email", "", DJANGO_SUPERUSER_PASSWORD=password
    )
    token = server.manage("token", name).strip()
    planner, browser = Planner(server.url), Planner(server.url)
    planner.headers["Authorization"] = f"Bearer {token}"

    uploads, bodies = _uploads(planner)
    evaluations = [planner.submit(body) for body in [*EVALUATIONS.values(), *bodies]]
    studies = [planner.submit(body, "studies") for body in STUDIES.values()]
    deleted, anonymous = planner.submit(SMALL), browser.post("evaluations/", json=SMALL).json()
    comparison = planner.submit(
        {"name": "对比", "evaluations": [*map(id_of, [*evaluations[:2], deleted])]}, "comparisons"
    )
    evaluations.append(f"evaluations/{anonymous['id']}/")
    assert {planner.ended(path)["status"] for path in [*evaluations, *studies, comparison]} == {"done"}
    assert planner.delete(deleted).ok
    cancelled = planner.submit(HEAVY)
    assert planner.post(f"{cancelled}cancel/").ok

    best = planner.read(studies[2])["result"]
    evaluations.append(f"evaluations/{best['evaluation']}/")
    comparisons = [comparison, f"comparisons/{best['comparison']}/"]
    points = [f"{path}{POINT}" for path in [*evaluations[:3], *studies[1:], f"{comparison}evaluations/2/"]]
    replies = [*evaluations, *comparisons, *studies, cancelled, *points, *uploads]
    return {
        "token": token,
        "own": {kind: planner.read(f"{kind}/")["count"] for kind in ("evaluations", "comparisons", "studies")},
        "anonymous": {"id": anonymous["id"], "edit_token": anonymous["edit_token"], "cookies": dict(browser.cookies)},
        "deleted": deleted,
        "replies": {path: _stored(planner.read(path)) for path in replies},
        "rasters": {path: raster_digests(planner, path) for path in evaluations},
    }


if __name__ == "__main__":
    backup = RELEASES / f"{version('toaweb')}.jsonl.gz"
    if backup.exists():
        sys.exit(f"{backup} exists. Raise the version first.")
    with tempfile.TemporaryDirectory() as folder:
        running = Server(Path(folder))
        try:
            record = _fill(running)
            running.manage("backup", backup)
        finally:
            running.stop()
    backup.chmod(0o644)
    (RELEASES / f"{version('toaweb')}.json").write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")
