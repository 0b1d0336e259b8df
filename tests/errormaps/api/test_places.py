import json

import pytest
import shapely
from shapely.geometry import mapping, shape

from errormaps.formats.places import china
from errormaps.formats.places.cities import bundled
from locator import Region


def names(api, **query):
    return [place["name"] for place in api.get("/api/v1/places/", query).json()["results"]]


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("湖北", "湖北省"),
        (" HuBei Province", "湖北省"),
        ("420000", "湖北省"),
        ("Wuhan", "武汉市"),
        ("武漢", "武汉市"),
        ("湖北省武汉市", "武汉市"),
        ("Wuhan, Hubei", "武汉市"),
        ("恩施州", "恩施土家族苗族自治州"),
        ("Xi'an", "西安市"),
        ("Shaanxi", "陕西省"),
        ("chongqing", "重庆市"),
        ("Lu'an", "六安市"),
        ("内蒙古", "内蒙古自治区"),
        ("新疆", "新疆维吾尔自治区"),
        ("北京朝阳", "朝阳区"),
        ("heilongj", "黑龙江省"),
    ],
)
def test_a_place_is_found_as_people_type_it(api, typed, first):
    assert names(api, q=typed)[0] == first


def test_the_widest_comes_first_and_no_country_is_offered(api):
    assert names(api, q="吉林") == ["吉林省", "吉林市"]
    assert names(api, q="中华人民共和国") == names(api, q="%") == names(api, q="") == []
    assert names(api, lat=30.55, lon=114.32) == ["湖北省", "武汉市", "武昌区"]
    assert names(api, lat=48, lon=2) == []


@pytest.mark.parametrize(
    ("id", "count", "km2"), [("420000", 17, 185_900), ("110000", 16, 16_410), ("429004", 0, 2_538)]
)
def test_districts_are_the_next_level_down_and_fill_the_place(api, finish, layout, id, count, km2):
    place = api.get(f"/api/v1/places/{id}/").json()
    body = {
        "stations": layout["stations"],
        "method": "bound",
        "region": place["region"],
        "districts": place["districts"],
    }
    result = finish(body)["result"]
    assert len(place["districts"]) == count
    assert result["region"]["area_km2"] == pytest.approx(km2, rel=0.01)
    if count:
        assert sum(row["area_km2"] for row in result["districts"]) == pytest.approx(
            result["region"]["area_km2"], rel=1e-3
        )


def test_outlines_are_moved_from_gcj02_to_wgs84(api):
    stored = shapely.from_geojson(
        (china.data_folder() / "datasets/administrative/amap/land/420100.geojson").read_bytes()
    )
    ours = shape(api.get("/api/v1/places/420100/").json()["region"])
    # Around Wuhan, GCJ-02 lies about 520 m east and 270 m south of WGS-84.
    assert (stored.centroid.x - ours.centroid.x, stored.centroid.y - ours.centroid.y) == pytest.approx(
        (0.0055, -0.0024), abs=3e-4
    )


def test_without_the_extra_a_bureaus_files_still_serve_and_faults_are_named(api, settings, tmp_path, monkeypatch):
    monkeypatch.setattr(china, "data_folder", lambda: None)
    settings.TOAWEB_PLACES_DIR = str(tmp_path)
    boxes = {"Lérida": shapely.box(0, 41, 1, 42), "Girona": shapely.box(1, 41, 2, 42)}
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": mapping(box)} for name, box in boxes.items()
    ]
    (tmp_path / "Catalunya.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (tmp_path / "broken.kml").write_text("<kml")
    reply = api.get("/api/v1/places/?q=catal").json()
    assert "broken.kml" in reply["hint"]
    assert "[china]" in reply["hint"]
    place = api.get(f"/api/v1/places/{reply['results'][0]['id']}/").json()
    assert [district["name"] for district in place["districts"]] == list(boxes)
    assert Region.from_geojson(place["region"]).bounds == (0, 41, 2, 42)
    assert (names(api, q="lerida"), names(api, lat=41.5, lon=1.5)) == (["Lérida"], ["Catalunya", "Girona"])
    assert api.get("/api/v1/places/420000/").status_code == 404


def test_cities_in_latin_letters_get_the_names_of_their_divisions(api):
    further = api.get("/api/v1/city-names/").json()["names"]
    assert len(further) > 50
    assert not any(bundled()[int(index)]["name_zh"] for index in further)
