from datetime import timedelta

import pytest
from django.utils import timezone

from errormaps.jobs import heartbeats
from errormaps.models import Job


@pytest.fixture
def study(api, layout):
    """study(**fields) submits one that began 100 s ago, as far as the fields say, and gives a way to read it."""
    heartbeats.beat("a worker", {})
    stations = layout.pop("stations")

    def submit(body=None, **fields):
        path = api.post("/api/v1/studies/", {"kind": "outage", "stations": stations, "settings": layout} | (body or {}))
        then = timezone.now() - timedelta(seconds=100)
        Job.objects.filter(pk=path.json()["id"]).update(created=then, started=then, **fields)
        return lambda: api.get(path["Location"]).json()

    return submit


def test_only_a_study_of_even_pace_says_how_long_is_left(study):
    assert study(status="running", progress=0.25)()["seconds_left"] == pytest.approx(300, rel=0.2)
    assert study(status="running", progress=0.05)()["seconds_left"] is None
    assert (
        study(
            {"kind": "optimise", "add": 1, "candidates": [{"lat": 41, "lon": 116}]}, status="running", progress=0.25
        )()["seconds_left"]
        is None
    )


def test_a_queued_study_says_what_it_waits_for(study):
    running, second, third = study(status="running", progress=0.4), study(), study()
    assert running()["waiting_for"] is None
    assert "ahead of it: 1; the one that is running is 40 % done" in second()["waiting_for"]
    assert "ahead of it: 2;" in third()["waiting_for"]
