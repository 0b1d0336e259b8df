"""A disk that is full or read-only. tests/deployment/test_full_disk.py fills a real one."""

import os
import shutil

import numpy as np
import pytest
from django.core.management import CommandError
from django.db import OperationalError, connection

from errormaps.models import Upload
from errormaps.store import chunks, disk
from errormaps.store.migrating import prepare_database
from tests.servers import wait_until


@pytest.fixture(autouse=True)
def _forget_failures(monkeypatch):
    monkeypatch.setattr(disk, "_failed_at", disk._failed_at)


def test_a_write_that_finds_no_space_names_the_cause(api, layout, refusal):
    api.get("/healthz")
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA max_page_count=1")
    try:
        stations = [{"name": "x" * 50, "lat": 30 + n / 50, "lon": 110 + n % 7} for n in range(400)]
        reply = api.post("/api/v1/evaluations/", layout | {"stations": stations})
        assert (refusal(reply, 507), reply.has_header("Retry-After")) == ((None, "disk_full"), False)
        assert api.get("/healthz").json()["database"] == "full"
    finally:
        connection.close()


def test_a_running_job_waits_for_space_without_blame(api, gate, submit, ended, monkeypatch):
    job = submit()
    gate.wait_for(1)
    with monkeypatch.context() as full:
        usage = shutil.disk_usage(".")
        full.setattr(shutil, "disk_usage", lambda path: usage._replace(free=0))
        gate.let_through()
        wait_until(lambda: connection.cursor().execute("SELECT 1 FROM errormaps_tile WHERE attempts = 0").fetchall())
        assert "disk is full" in api.get(f"/api/v1/evaluations/{job['id']}/").json()["waiting_for"]
    assert ended(job)["status"] == "done"


def test_a_read_only_folder_is_refused(db, monkeypatch, settings, tmp_path):
    settings.TOAWEB_DATA_DIR = tmp_path
    tmp_path.chmod(0o500)
    if os.geteuid() == 0:  # Root may write anywhere but on a read-only mount.
        monkeypatch.setattr(os, "access", lambda path, mode: path != tmp_path)
    with pytest.raises(CommandError, match=r"read-only.*TOAWEB_DATA_DIR"):
        prepare_database()


def test_an_upload_that_runs_out_of_space_half_way_is_removed_at_once(transactional_db):
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute(f"PRAGMA max_page_count={cursor.execute('PRAGMA page_count').fetchone()[0] + 1000}")
    try:
        with pytest.raises(OperationalError, match="full"):
            chunks.write(Upload(kind="terrain", summary={}), {"noise": np.random.default_rng(0).random(2**20)})
        assert not Upload.objects.exists()
    finally:
        connection.close()
