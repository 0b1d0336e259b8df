"""An outline is stored once, and a request may name it, or a place."""

import json

import pytest

from errormaps.models import Chunk, Job, Upload
from tests.deployment.samples import REGION

HALF = {"type": "Polygon", "coordinates": [[[114.5, 37.5], [116, 37.5], [116, 40], [114.5, 40], [114.5, 37.5]]]}
AREA = {"region": REGION, "districts": [{"name": "西部", "geometry": HALF}]}


def test_jobs_share_one_outline_which_goes_with_the_last(api, finish, layout):
    first, stations = finish(layout | AREA), layout.pop("stations")
    study = finish({"kind": "outage", "stations": stations, "settings": layout | AREA}, "studies")
    assert Upload.objects.count() == 1
    assert not any("coordinates" in json.dumps([job.request, job.result]) for job in Job.objects.all())
    for settings in (first["settings"], study["request"]["settings"]):
        assert ({name: settings[name] for name in AREA}, "outline" in settings) == (AREA, False)
    assert api.delete(f"/api/v1/evaluations/{first['id']}/").status_code == 204
    assert "西部" in api.get(f"/api/v1/studies/{study['id']}/districts.csv").content.decode()
    assert api.delete(f"/api/v1/studies/{study['id']}/").status_code == 204
    assert (Upload.objects.count(), Chunk.objects.count()) == (0, 0)


def test_a_request_may_name_the_outline_of_a_brief_reply(api, finish, layout, refusal):
    first = finish(layout | AREA)
    brief = api.get(f"/api/v1/evaluations/{first['id']}/?outlines=false").json()["settings"]
    assert not set(AREA) & set(brief)
    again = finish(brief | {"stations": first["stations"]})
    assert (again["settings"], again["result"]["districts"]) == (first["settings"], first["result"]["districts"])
    assert refusal(api.post("/api/v1/evaluations/", layout | brief | AREA)) == ("outline", "conflict")
    for job in (first, again):
        api.delete(f"/api/v1/evaluations/{job['id']}/")
    assert refusal(api.post("/api/v1/evaluations/", layout | brief)) == ("outline", "not_found")


@pytest.mark.parametrize("place", ["110000", "北京"])
def test_a_request_may_name_a_place_whose_source_is_then_cited(api, finish, layout, place):
    found = api.get("/api/v1/places/110000/").json()
    named, spelt = finish(layout | {"place": place}), finish(layout | {name: found[name] for name in AREA})
    assert (named["result"]["districts"], Upload.objects.count()) == (spelt["result"]["districts"], 1)
    assert named["settings"]["region_name"] == "北京市"
    assert "Source of the boundaries: Amap (高德), 2021" in json.dumps(spelt["shown"], ensure_ascii=False)


def test_an_unknown_place_is_refused_under_its_field(api, layout, refusal):
    assert refusal(api.post("/api/v1/preview/", layout | {"place": "Atlantis"})) == ("place", "not_found")
    study = {"kind": "outage", "stations": layout["stations"], "settings": {"place": "Atlantis"}}
    assert refusal(api.post("/api/v1/studies/", study)) == ("settings.place", "not_found")


def test_an_evaluation_stored_with_its_own_outline_compares_as_equal(api, finish, layout):
    old, new = finish(layout | AREA), finish(layout | AREA | {"region": REGION | {"source": "A survey, 2020"}})
    Job.objects.filter(pk=old["id"]).update(request=old["settings"] | {"stations": old["stations"]})
    assert api.post("/api/v1/comparisons/", {"evaluations": [old["id"], new["id"]]}).json()["mismatches"] == []
