import pytest

from errormaps.models import Job

URL = "/api/v1/preview/"


def test_a_preview_is_near_the_full_run_and_stores_nothing(api, layout):
    layout["grid"]["step_deg"] = 0.05
    preview = api.post(f"{URL}?layer=rms_error_km", layout | {"trials": 1000, "name": "draft"}).json()
    assert preview["preview"] is True
    assert preview["coverage"][0]["equivalent_radius_km"] == pytest.approx(152.5, rel=0.03)
    assert preview["settings"]["trials"] < 1000
    assert preview["settings"]["grid"]["step_deg"] > 0.05
    assert preview["contours"]["layer"] == "rms_error_km"
    assert preview["contours"]["features"]
    assert not Job.objects.exists()


def test_a_preview_refuses_what_an_evaluation_would(api, layout, refusal):
    assert refusal(api.post(URL, {"stations": layout["stations"][:3]})) == ("stations", "too_few")
    assert refusal(api.post(URL, layout | {"trials": 200_000})) == ("trials", "limit")
