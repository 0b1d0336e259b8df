from locator import Scenario
from locator.computing.tiles import plan_tiles
from tests.deployment.jobs import LARGE


def test_the_large_job_has_the_four_tiles_that_the_fault_tests_count_on():
    """A quicker kernel makes fewer tiles, and those tests then race with the job's end. Give it more trials."""
    assert len(plan_tiles(Scenario.from_dict(LARGE))) == 4
