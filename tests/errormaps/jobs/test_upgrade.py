"""Jobs that the first release left unfinished."""

import zlib

import numpy as np
from django.core.management import call_command
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from errormaps.models import Job
from errormaps.store import rasters
from errormaps.studies.bodies import read_body
from errormaps.studies.outage import KIND
from locator import Scenario
from locator.computing.tiles import compute_tile
from tests.errormaps.jobs.test_jobs import assert_undisturbed
from tests.servers import wait_until

FIRST = ("errormaps", "0001_initial")


def test_they_go_on_after_the_upgrade_whether_queued_claimed_or_half_done(api, layout, ended, request):
    call_command("migrate", *FIRST, verbosity=0)
    try:
        jobs = MigrationLoader(None).project_state(FIRST).apps.get_model("errormaps", "Job").objects
        scenario = Scenario.from_dict(layout).to_dict()
        small = jobs.create(kind="evaluation", request=scenario, caller="address 127.0.0.1")
        small.tiles.create(cell_count=841, closing=True)
        large = jobs.create(kind="evaluation", request=scenario, status="running", tile_count=3)
        large.tiles.create(cell_count=400, claim="a" * 32, attempts=1, heard=timezone.now())
        large.tiles.create(first_cell=400, cell_count=441)
        # Its first tile is stored already, in raster format 1.
        half = jobs.create(kind="evaluation", request=scenario, status="running", tile_count=3, tiles_done=1)
        values = compute_tile(Scenario.from_dict(layout), range(841))[:8].astype("<f4")
        grouped = values[:, :400].view("u1").reshape(8, 400, 4).transpose(0, 2, 1)
        half.blocks.create(first_cell=0, cell_count=400, format=1, data=zlib.compress(grouped.tobytes()))
        half.tiles.create(first_cell=400, cell_count=441)
        outage = {"kind": "outage", "stations": layout["stations"], "settings": {"grid": layout["grid"]}}
        body = {"kind": "outage", **KIND.body_of(read_body(KIND.read, outage))}
        study = jobs.create(kind="long_study", request={"body": body, "language": "en"})
        study.tiles.create(closing=True)
    finally:
        call_command("migrate", verbosity=0)
    request.getfixturevalue("worker")
    for job in (small, large):
        assert_undisturbed(ended({"id": job.id}), layout)
    assert ended({"id": half.id})["result"]["coverage"] == ended({"id": small.id})["result"]["coverage"]
    np.testing.assert_array_equal(np.hstack(list(rasters.read(half.id, 841)))[:8], values)
    assert wait_until(lambda: Job.objects.get(pk=study.id).result)["rows"]
