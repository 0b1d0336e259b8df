"""Jobs that the first release left unfinished."""

from django.core.management import call_command
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from errormaps.models import Job
from errormaps.work.studies.bodies import body_of, read_study
from locator import Scenario
from tests.errormaps.jobs.test_jobs import assert_undisturbed
from tests.servers import wait_until

FIRST = ("errormaps", "0001_initial")


def test_they_go_on_after_the_upgrade_whether_queued_or_claimed(api, layout, ended, request):
    call_command("migrate", *FIRST, verbosity=0)
    try:
        jobs = MigrationLoader(None).project_state(FIRST).apps.get_model("errormaps", "Job").objects
        scenario = Scenario.from_dict(layout).to_dict()
        small = jobs.create(kind="evaluation", request=scenario, caller="address 127.0.0.1")
        small.tiles.create(cell_count=841, closing=True)
        large = jobs.create(kind="evaluation", request=scenario, status="running", tile_count=3)
        large.tiles.create(cell_count=400, claim="a" * 32, attempts=1, heard=timezone.now())
        large.tiles.create(first_cell=400, cell_count=441)
        outage = {"kind": "outage", "stations": layout["stations"], "settings": {"grid": layout["grid"]}}
        study = jobs.create(kind="long_study", request={"body": body_of(read_study(outage)), "language": "en"})
        study.tiles.create(closing=True)
    finally:
        call_command("migrate", verbosity=0)
    request.getfixturevalue("worker")
    for job in (small, large):
        assert_undisturbed(ended({"id": job.id}), layout)
    assert wait_until(lambda: Job.objects.get(pk=study.id).result)["rows"]
