"""Slow files are made once, by a worker, and cached."""

import gzip
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from errormaps.models import Block, CachedFile, CachedPart, Job
from errormaps.store import file_cache
from errormaps.work import export_jobs
from locator.caching import SizedCache


@pytest.fixture
def makers(monkeypatch):
    """The thread that made each file. Every map counts as large."""
    make, threads = export_jobs._make, []
    monkeypatch.setattr(export_jobs, "LARGE_CELLS", 0)
    monkeypatch.setattr(export_jobs, "_make", lambda *order: threads.append(threading.current_thread()) or make(*order))
    return threads


@pytest.fixture
def here(finish, layout):
    return f"/api/v1/evaluations/{finish(layout)['id']}/"


def test_many_downloads_at_once_are_made_once_by_a_worker(api, here, makers, monkeypatch):
    monkeypatch.setattr(file_cache, "PART_BYTES", 5000)

    def download(number):
        try:
            return threading.current_thread(), type(api)().get(f"{here}grid.csv").getvalue()
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        askers, files = zip(*pool.map(download, range(6)), strict=True)
    assert len(makers) == 1
    assert makers[0] not in askers
    assert (Job.objects.count(), CachedPart.objects.count() > 3) == (1, True)
    monkeypatch.setattr(export_jobs, "LARGE_CELLS", 10**9)
    expected = api.get(f"{here}grid.csv").getvalue()
    assert set(files) == {expected}


def test_kept_contours_outlive_the_process_in_bounded_number_and_go_with_their_job(api, here, makers, monkeypatch):
    monkeypatch.setattr(file_cache, "MOST_FILES_A_JOB", 2)
    last = [api.get(f"{here}contours.geojson?thresholds_km={km}").content for km in (1, 2, 3)][-1]
    assert CachedFile.objects.count() == 2
    monkeypatch.setattr(export_jobs, "_recent", SizedCache(2**20, lambda file: 1))
    Block.objects.update(data=b"")
    again = api.get(f"{here}contours.geojson?thresholds_km=3", HTTP_ACCEPT_ENCODING="gzip")
    assert (gzip.decompress(again.content), len(makers)) == (last, 3)
    api.delete(here)
    assert not CachedPart.objects.exists()


def test_a_new_name_or_language_makes_a_new_file_but_a_name_no_new_contours(api, here, makers):
    def made_by(path):
        before = len(makers)
        assert api.get(here + path).status_code == 200
        return len(makers) - before

    assert [made_by(path) for path in ("map.kmz", "map.kmz", "map.kmz?lang=zh-hans", "contours.geojson")] == [
        1,
        0,
        1,
        1,
    ]
    api.patch(here, {"name": "Plan B"})
    assert [made_by(path) for path in ("map.kmz", "contours.geojson")] == [1, 0]


def test_without_a_worker_the_web_process_makes_and_keeps_the_file(api, worker, here, makers):
    worker.stop(wait_seconds=60)
    assert api.get(f"{here}contours.geojson").json()["features"]
    assert (makers, CachedFile.objects.count()) == ([threading.current_thread()], 1)


def test_a_workers_refusal_reaches_the_caller_as_the_webs_would(api, finish, layout, makers, monkeypatch):
    far = {"stations": [station | {"lat": -station["lat"]} for station in layout["stations"]], "trials": 10}
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [finish(layout)["id"], finish(far)["id"]]})
    by_worker = api.get(f"{comparison['Location']}difference.geojson?lang=zh-hans")
    monkeypatch.setattr(export_jobs, "LARGE_CELLS", 10**9)
    by_web = api.get(f"{comparison['Location']}difference.geojson?lang=zh-hans")
    assert (by_worker.status_code, by_worker.json()) == (by_web.status_code, by_web.json())
    assert makers[0] is not makers[1]


def test_a_file_that_cannot_be_made_is_an_error_and_is_tried_again_later(client, here, makers, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(file_cache, "pack", lambda stream: 1 / 0)
        reply = client.get(f"{here}grid.csv")
    assert (reply.status_code, reply.json()["errors"][0]["code"], len(makers)) == (500, "export_failed", 3)
    monkeypatch.setattr(export_jobs, "FAILURE_TTL", export_jobs.FAILURE_TTL * 0)
    assert client.get(f"{here}grid.csv").status_code == 200
