import json

import pytest
import shapely
from shapely.geometry import mapping, shape

from errormaps.formats.places import china
from errormaps.formats.places.cities import bundled
from locator import Grid, Region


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
        ("kenya", "Kenya"),
        ("尼泊尔", "Nepal"),
        ("Cote d'Ivoire", "Ivory Coast"),
        ("new zeal", "New Zealand"),
        ("PHL", "Philippines"),
        ("中国", "China"),
    ],
)
def test_a_place_is_found_as_people_type_it(api, typed, first):
    assert names(api, q=typed)[0] == first


def test_the_widest_comes_first(api):
    assert names(api, q="吉林") == ["吉林省", "吉林市"]
    assert names(api, q="Ilemi") == names(api, q="%") == names(api, q="") == []
    assert names(api, lat=30.55, lon=114.32) == ["湖北省", "武汉市", "武昌区"]
    assert names(api, lat=48, lon=2) == ["France"]
    assert names(api, lat=-1.3, lon=36.8, lang="zh-hans") == ["肯尼亚"]


@pytest.mark.parametrize(("id", "km2", "widest_deg"), [("KEN", 580_400, 9), ("NPL", 147_200, 9), ("FJI", 18_300, 8)])
def test_a_country_is_a_region_also_across_180(api, id, km2, widest_deg):
    region = Region.from_geojson(api.get(f"/api/v1/places/{id}/").json()["region"])
    west, south, east, north = region.bounds
    assert east - west < widest_deg
    assert region.on(Grid.covering(south, north, west, east)).total_km2 == pytest.approx(km2, rel=0.04)


def test_a_city_is_a_place_to_go_to(api):
    reply = api.get("/api/v1/places/?q=nairobi").json()
    assert (reply["results"], reply["cities"][0]["name"]) == ([], "Nairobi")
    assert (reply["cities"][0]["lat"], reply["cities"][0]["lon"]) == pytest.approx((-1.28, 36.82), abs=0.05)


def test_places_join_into_one_region_with_no_seam_and_keep_their_districts(api, refusal):
    sichuan, chongqing, both = (api.get(f"/api/v1/places/{id}/").json() for id in ("510000", "500000", "510000+500000"))
    assert (both["name"], both["districts"]) == ("四川省 + 重庆市", sichuan["districts"] + chongqing["districts"])
    whole, parts = shape(both["region"]), [shape(one["region"]) for one in (sichuan, chongqing)]
    assert whole.area == pytest.approx(sum(part.area for part in parts), rel=1e-3)
    seam = parts[0].boundary.intersection(parts[1].buffer(0.005))
    assert whole.boundary.intersection(seam.buffer(0.01)).length < 0.05 * seam.length

    so_far = {name: sichuan[name] for name in ("name", "region", "districts")}
    added = api.post("/api/v1/places/500000/join/", so_far).json()
    assert (added["name"], len(added["districts"])) == (both["name"], len(both["districts"]))
    assert shape(added["region"]).symmetric_difference(whole).area < 1e-6
    assert refusal(api.post("/api/v1/places/510100/join/", so_far)) == ("place", "duplicate")
    assert [one["name"] for one in api.get("/api/v1/places/KEN+UGA/").json()["districts"]] == ["Kenya", "Uganda"]
    assert api.get("/api/v1/places/KEN+nowhere/").status_code == 404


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
