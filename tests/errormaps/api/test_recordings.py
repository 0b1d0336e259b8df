"""Recordings as saved work, and locate/ through a worker."""

import threading

import pytest

from benchmarks.storms import scatter, simulate
from errormaps.jobs import waiting
from errormaps.models import Job
from errormaps.work import recordings
from locator import InputError
from locator.inputs.scenario import station_to_dict
from tests.locator.strokes.recordings import CENTRE, TWELVE

STORM = simulate(TWELVE, scatter(CENTRE, 200, 30), timing_error_us=1, strays=0.02, gap_us=1e6)
BODY = {
    "stations": [*map(station_to_dict, TWELVE), {"name": "=Silent", "lat": 39.5, "lon": 116.5}],
    "pulses": [pulse.to_dict() for pulse in STORM.pulses],
    "calibrate": True,
    "inactive": [TWELVE.stations[0].name],
}


@pytest.fixture
def threads(monkeypatch):
    """Those in which pulses were located."""
    locate, found = recordings.located_result, []
    monkeypatch.setattr(recordings, "located_result", lambda *a: found.append(threading.current_thread()) or locate(*a))
    return found


def test_a_recording_keeps_what_locate_gives_in_each_readers_language(api, stranger, finish):
    rows = list(range(2, len(STORM.pulses) + 2))
    saved = finish(BODY | {"name": "七月", "rows": rows, "rejected_rows": 3}, "recordings")
    path, result = f"/api/v1/recordings/{saved['id']}/", saved["result"]
    assert [one.pop("row") - one["index"] for one in result["unmatched"]] == [2] * len(result["unmatched"]) != []
    assert result == api.post("/api/v1/locate/", BODY).json()
    assert (saved["pulse_count"], saved["rejected_rows"], len(result["events"])) == (len(rows), 3, 30)
    assert [one["name"] for one in result["calibration"]["left_out"]] == [TWELVE.stations[0].name, "=Silent"]
    assert [one["name"] for one in result["calibration"]["plan"]["stations"]] == [
        one.name for one in TWELVE.stations[1:]
    ]

    assert "偏差" in stranger.get(f"{path}?lang=zh-hans").json()["result"]["calibration"]["note"]
    assert stranger.get(f"{path}request/").json() == BODY | {"name": "七月", "rows": rows, "rejected_rows": 3}
    assert stranger.get(f"{path}clocks.csv").content.decode().splitlines()[-1] == "'=Silent,,,,0,false"
    assert [client.get("/api/v1/recordings/").json()["count"] for client in (api, stranger)] == [1, 0]
    assert api.delete(path).status_code == 204
    assert not Job.objects.exists()


def test_faults_are_refused_before_anything_is_stored(api, refusal):
    unknown = BODY | {"stations": BODY["stations"][1:]}
    assert refusal(api.post("/api/v1/recordings/", unknown))[1] == "unknown_station"
    assert refusal(api.post("/api/v1/recordings/", BODY | {"rows": [1]})) == ("rows", "invalid")
    assert not Job.objects.exists()


def test_locate_uses_a_worker_where_there_is_one_and_leaves_nothing(api, threads, request):
    alone = api.post("/api/v1/locate/", BODY).json()
    request.getfixturevalue("worker")
    assert api.post("/api/v1/locate/", BODY).json() == alone
    assert [thread is threading.current_thread() for thread in threads] == [True, False]
    assert not Job.objects.exists()


def test_a_refusal_in_the_worker_keeps_its_field(api, worker, refusal, monkeypatch):
    def refuse(*arguments):
        raise InputError("pulses", "too_dense", "Too thick.")

    monkeypatch.setattr(recordings, "located_result", refuse)
    assert refusal(api.post("/api/v1/locate/", BODY)) == ("pulses", "too_dense")


def test_a_client_that_hangs_up_takes_its_job_with_it(api, worker, monkeypatch):
    gone, release = threading.Event(), threading.Event()
    monkeypatch.setattr(recordings, "located_result", lambda *arguments: gone.set() or (release.wait(60) and {}))
    token = waiting.disconnected.set(gone)
    try:
        with pytest.raises(recordings.Refusal, match="closed the connection"):
            recordings.locate_now(BODY | {"pulses": STORM.pulses}, "")
        assert not Job.objects.exists()
    finally:
        waiting.disconnected.reset(token)
        release.set()
