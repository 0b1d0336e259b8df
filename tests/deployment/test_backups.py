"""The backup of every release opens in this one, and backups move between SQLite and PostgreSQL."""

import gzip
import json

import pytest

from tests.deployment.jobs import SMALL, assert_undisturbed
from tests.deployment.planner import Planner, id_of
from tests.deployment.stack import Stack
from tests.released.dump import ACCOUNT, RELEASES, raster_digests
from tests.servers import Server

VERSIONS = sorted(path.stem for path in RELEASES.glob("*.json"))
PAGES = {"evaluations": "e", "comparisons": "c", "studies": "s"}
EXPORTS = {"map.png": b"\x89PNG", "map.kmz": b"PK", "report.pdf?lang=zh-hans": b"%PDF", "contours.geojson": b"{"}


def holds(reply, recorded):
    """The reply cut down to the recorded members: later releases may add others."""
    if isinstance(recorded, dict) and isinstance(reply, dict):
        return {key: holds(reply[key], value) for key, value in recorded.items() if key in reply}
    if isinstance(recorded, list) and isinstance(reply, list) and len(reply) == len(recorded):
        return [holds(*pair) for pair in zip(reply, recorded, strict=True)]
    return reply


def rows(backup):
    return [json.loads(line) for line in gzip.decompress(backup.read_bytes()).splitlines()]


def assert_as_recorded(server, record):
    planner = Planner(server.url)
    for path, recorded in record["replies"].items():
        assert holds(planner.read(path), recorded) == recorded, path
    for path, recorded in record["rasters"].items():
        assert holds(raster_digests(planner, path), recorded) == recorded, path
    assert planner.get(record["deleted"]).status_code == 404
    planner.headers["Authorization"] = f"Bearer {record['token']}"
    assert {kind: planner.read(f"{kind}/")["count"] for kind in record["own"]} == record["own"]


@pytest.fixture(scope="module", params=VERSIONS)
def release(request, tmp_path_factory):
    """A server on SQLite with that release's data, and what it answered then."""
    server = Server(tmp_path_factory.mktemp("release"))
    try:
        server.manage("restore", RELEASES / f"{request.param}.jsonl.gz")
        yield server, json.loads((RELEASES / f"{request.param}.json").read_text("utf-8"))
    finally:
        server.stop()


def test_every_release_is_kept():
    assert {"0.1.0", "0.2.0"} <= set(VERSIONS)


def test_figures_and_rasters_are_as_they_were(release):
    assert_as_recorded(*release)


def test_pages_and_exports_open(release):
    server, record = release
    planner, saved = Planner(server.url), [path for path in record["replies"] if path.endswith("/")]
    saved = [path for path in saved if path.split("/")[0] in PAGES]
    for path in saved:
        assert "<html" in planner.fetch(f"/{PAGES[path.split('/')[0]]}/{id_of(path)}/").text
    evaluation, comparison = saved[0], next(path for path in saved if path.startswith("comparisons"))
    for name, start in EXPORTS.items():
        assert planner.fetch(evaluation + name).content.startswith(start), name
    assert "保定" in planner.fetch(f"{evaluation}stations.csv").content.decode()
    assert planner.fetch(f"{evaluation}grid.csv").text.count("\n") > 13 * 13
    assert planner.read(f"{comparison}difference.geojson?other=2")["features"]
    assert planner.fetch(f"{comparison}report.pdf").content.startswith(b"%PDF")
    for study in (path for path in saved if path.startswith("studies")):
        assert planner.fetch(f"{study}report.docx").content.startswith(b"PK"), study


def test_passwords_cookies_and_edit_tokens_still_work(release):
    server, anonymous = release[0], release[1]["anonymous"]
    staff = Planner(server.url)
    form = ACCOUNT | {"csrfmiddlewaretoken": staff.fetch("/admin/login/").cookies[f"csrftoken_{server.port}"]}
    assert anonymous["id"] in staff.post("/admin/login/?next=/admin/errormaps/evaluation/", data=form).text
    listed = Planner(server.url).get("evaluations/", cookies=anonymous["cookies"]).json()["results"]
    assert [found["id"] for found in listed] == [anonymous["id"]]
    owner = {"X-Edit-Token": anonymous["edit_token"]}
    assert Planner(server.url).patch(f"evaluations/{anonymous['id']}/", json={"name": ""}, headers=owner).ok


@pytest.mark.usefixtures("_servers_installed")
def test_from_sqlite_to_postgresql_and_back(release, tmp_path):
    sqlite, record = release
    first, second, third = (tmp_path / f"{name}.jsonl.gz" for name in ("sqlite", "postgresql", "later"))
    with Stack() as stack:
        stack.start_postgres()
        login = {"PGPASSWORD": stack.dotenv["POSTGRES_PASSWORD"]}
        postgresql = Server(tmp_path, TOAWEB_DATABASE_URL=stack.create_database("moved"), **login)
        stack.callback(postgresql.stop)
        sqlite.manage("backup", first)
        postgresql.manage("restore", first)
        assert_as_recorded(postgresql, record)
        postgresql.manage("backup", second)
        assert rows(second) == rows(first)

        # New rows must not collide with the restored ones.
        planner = Planner(postgresql.url)
        new = planner.submit(SMALL)
        planner.submit({"evaluations": [id_of(new), record["anonymous"]["id"]]}, "comparisons")
        assert_undisturbed(planner, new, SMALL)

        back = {"TOAWEB_DATA_DIR": str(tmp_path / "back")}
        sqlite.manage("restore", second, **back)
        sqlite.manage("backup", third, **back)
        assert rows(third) == rows(first)
