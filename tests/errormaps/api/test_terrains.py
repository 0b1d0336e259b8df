import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from errormaps.work import uploads
from locator import caching
from tests.errormaps.formats.readers.test_heights import hgt, hill, surveyed, tiff

STATIONS = [
    {"lat": 30 + up, "lon": 110 + on} for up, on in [(0.1, 0.1), (0.1, 0.9), (0.9, 0.1), (0.9, 0.9), (0.5, 0.45)]
]
GRID = {"south": 30.2, "north": 30.8, "west": 110.2, "east": 110.8, "step_deg": 0.1}
REQUEST = {"stations": STATIONS, "grid": GRID, "method": "bound", "timing_error_us": 0.1}


@pytest.fixture
def upload(api):
    def post(data, name, **fields):
        file = io.BytesIO(data)
        file.name = name
        return api.post("/api/v1/terrains/", {"file": file, **fields}, format="multipart")

    return post


@pytest.fixture
def terrain(upload):
    reply = upload(hgt(30, 110).tobytes(), "N30E110.hgt")
    assert reply.status_code == 201, reply.content
    return reply.json()


def test_a_terrain_tells_its_heights_and_shows_its_relief(api, terrain):
    path = f"/api/v1/terrains/{terrain['id']}/"
    assert (terrain["step_arcsec"], terrain["voids"], round(terrain["bounds"]["north"])) == (15, 0, 31)
    assert [one["id"] for one in api.get("/api/v1/terrains/").json()["results"]] == [terrain["id"]]
    heights = api.post(f"{path}heights/", {"points": [STATIONS[0], {"lat": 0, "lon": 0}]}).json()["heights_m"]
    assert heights == [pytest.approx(hill(30.1, 110.1), abs=1), None]
    picture = Image.open(io.BytesIO(api.get(f"{path}relief.png?west=109&east=111&width=100&height=50").content))
    assert (picture.size, picture.getpixel((25, 25))[1], picture.getpixel((75, 25))[1]) == ((100, 50), 0, 255)
    assert api.get(f"{path}relief.png?south=40").status_code == 400


def test_feet_get_a_question_that_the_unit_answers(upload, refusal):
    feet = tiff(surveyed() * 10)
    assert refusal(upload(feet, "dem.tif")) == ("unit", "feet")
    assert upload(feet, "dem.tif", unit="feet").json()["highest_m"] == pytest.approx(3962, abs=1)


def test_an_evaluation_uses_its_terrain_even_after_that_is_deleted(api, worker, ended, terrain):
    late = [STATIONS[0] | {"time_offset_us": 0.5}, *STATIONS[1:]]
    body = REQUEST | {"stations": late, "conductivity_s_per_m": 0.003}
    smooth, rough = (
        ended(api.post("/api/v1/evaluations/", body | {"terrain": id}).json()) for id in (None, terrain["id"])
    )
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [smooth["id"], rough["id"]]}).json()
    assert [one["field"] for one in comparison["mismatches"]] == ["terrain"]
    assert api.delete(f"/api/v1/terrains/{terrain['id']}/").status_code == 204
    assert api.get(f"/api/v1/terrains/{terrain['id']}/relief.png").status_code == 200
    before, after = (
        api.get(f"/api/v1/evaluations/{one['id']}/point/?lat=30.3&lon=110.2&paths=true").json()
        for one in (smooth, rough)
    )
    assert after["bias_km"] != before["bias_km"]
    path = after["paths"][0]
    assert (path["name"], path["time_offset_us"], len(path["profile"]["ground_m"])) == ("S1", 0.5, 121)
    assert path["ground_delay_us"] == pytest.approx(1.12 * (path["distance_km"] / 100) ** 0.5, rel=0.01)
    assert path["delay_us"] - before["paths"][0]["delay_us"] == pytest.approx(path["terrain_delay_us"], abs=1e-4)
    assert path["terrain_delay_us"] > 0
    assert before["paths"][0]["profile"] is None


def test_previews_and_studies_use_it_too(api, worker, terrain):
    smooth, rough = (api.post("/api/v1/preview/", REQUEST | {"terrain": id}).json() for id in (None, terrain["id"]))
    assert rough["error_km"]["median"] > smooth["error_km"]["median"]
    settings = {name: value for name, value in REQUEST.items() if name != "stations"} | {"terrain": terrain["id"]}
    study = api.post("/api/v1/studies/", {"kind": "outage", "stations": STATIONS, "settings": settings}).json()
    study = api.get(f"/api/v1/studies/{study['id']}/?wait=30").json()
    intact = api.get(f"/api/v1/evaluations/{study['result']['evaluation']}/").json()
    assert (intact["settings"]["terrain"], intact["result"]["error_km"]) == (terrain["id"], rough["error_km"])


def test_a_terrain_larger_than_the_cache_stays_while_it_is_in_use(upload, terrain, monkeypatch):
    monkeypatch.setattr(uploads._opened["terrain"], "_budget_bytes", 1000)
    first = uploads.load("terrain", terrain["id"])
    others = [upload(hgt(30, 110).tobytes(), "N30E110.hgt").json()["id"] for _ in range(2)]
    uploads.load("terrain", others[0])
    assert uploads.load("terrain", terrain["id"]) is first
    monkeypatch.setattr(caching, "IN_USE_SECONDS", 0)
    uploads.load("terrain", others[1])
    assert uploads.load("terrain", terrain["id"]) is not first


def test_tiles_added_to_a_terrain_give_what_one_upload_of_all_gives(api, refusal):
    def upload(*corners, **fields):
        files = [SimpleUploadedFile(f"N{lat}E{lon}.hgt", hgt(lat, lon).tobytes()) for lat, lon in corners]
        return api.post("/api/v1/terrains/", {"file": files, **fields}, format="multipart")

    def heights(terrain):
        points = [{"lat": lat, "lon": lon} for lat in (30.2, 30.9, 31.7) for lon in (110.1, 110.6, 111.8)]
        return api.post(f"/api/v1/terrains/{terrain['id']}/heights/", {"points": points}).json()["heights_m"]

    first = upload((30, 110), (31, 111)).json()
    joined, whole = upload((30, 111), add_to=first["id"]).json(), upload((30, 110), (31, 111), (30, 111)).json()
    assert heights(joined) == heights(whole) != heights(first)
    assert heights(joined).count(None) == 2
    assert joined["filename"] == "N30E110.hgt (+1) + N30E111.hgt"
    assert refusal(upload((30, 111), add_to="0" * 32)) == ("add_to", "not_found")
