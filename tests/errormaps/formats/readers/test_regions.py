import json

import numpy as np
import pyproj
import pytest
import shapely

from errormaps.formats.readers import regions
from locator import Region
from tests.errormaps.formats.readers.samples import (
    NETWORK,
    box,
    kml,
    placemarks,
    places,
    problems,
    read,
    refusal,
    shapefile_parts,
    zipped,
)

OUTER, HOLE, NEIGHBOUR = box(114, 38, 118, 42), box(115, 39, 116, 40), box(110, 38, 114, 40)


def shape(imported):
    """The region, once it is seen to be valid, wound as RFC 7946 asks, and acceptable to an evaluation."""
    geometry = shapely.geometry.shape(imported.region)
    assert geometry.is_valid
    assert all(part.exterior.is_ccw for part in shapely.get_parts(geometry))
    assert Region.from_geojson(json.loads(json.dumps(imported.region))).geometry.equals(geometry)
    return geometry


def polygon(*rings):
    return json.dumps({"type": "Polygon", "coordinates": rings})


def provinces(**rings):
    features = [
        {"type": "Feature", "properties": {"name": name, "center": [1.5, 2.5]}, "geometry": json.loads(polygon(ring))}
        for name, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def coordinates(ring):
    return "<coordinates>" + "\n".join(f"{lon},{lat},0" for lon, lat in ring) + "</coordinates>"


KML_POLYGON = (
    f"<Polygon><outerBoundaryIs><LinearRing>{coordinates(OUTER)}</LinearRing></outerBoundaryIs>"
    f"<innerBoundaryIs><LinearRing>{coordinates(HOLE)}</LinearRing></innerBoundaryIs></Polygon>"
)
LABEL = "<Point><coordinates>117,41</coordinates></Point>"


@pytest.mark.parametrize(
    "content",
    [
        polygon(OUTER, HOLE),
        polygon(OUTER[:-1], HOLE[::-1]),
        kml(f"<Placemark>{KML_POLYGON}</Placemark>"),
        zipped({"doc.kml": kml(f"<Placemark><MultiGeometry>{LABEL}{KML_POLYGON}</MultiGeometry></Placemark>")}),
        zipped(shapefile_parts({"A": [OUTER, HOLE[::-1]]})),
        zipped(shapefile_parts({"A": [HOLE, OUTER]})),
    ],
    ids=["geojson", "open ring", "kml", "kmz with label", "shapefile", "shapefile wound wrongly"],
)
def test_holes_survive(content):
    imported = read(content)
    assert shape(imported).equals(shapely.Polygon(OUTER, [HOLE]))
    assert imported.stations == []


def test_provinces_are_joined_or_picked():
    text = provinces(河北=OUTER, 山西=NEIGHBOUR, 海南=box(108, 18, 111, 20))
    assert [part.area for part in sorted(shape(read(text)).geoms, key=shapely.area)] == [6, 24]
    assert read(text).reading["groups"][0]["column"] == "name"
    assert shape(read(text, group=("山西",))).equals(shapely.Polygon(NEIGHBOUR))


@pytest.mark.parametrize("east", [-178, 182])
def test_a_region_across_180_is_cut_there(east):
    geometry = shape(read(polygon(box(176, -20, east, -16))))
    assert sorted(part.bounds for part in geometry.geoms) == [(-180, -20, -178, -16), (176, -20, 180, -16)]


def test_a_ring_round_the_pole_holds_the_pole():
    assert shape(read(polygon([[0, -70], [120, -70], [-120, -70], [0, -70]]))).area == pytest.approx(360 * 20)


def test_a_bow_tie_is_untangled_with_a_warning():
    imported = read(polygon([[114, 38], [116, 40], [116, 38], [114, 40], [114, 38]]))
    assert (shape(imported).area, problems(imported)) == (2, [(1, "self_intersecting")])


def test_a_closed_path_is_an_outline():
    assert shape(read(kml(f"<Placemark><LineString>{coordinates(OUTER)}</LineString></Placemark>"))).area == 16


@pytest.mark.parametrize(("cpg", "encoding"), [("936", "gbk"), ("UTF-8", "utf-8"), ("", "gbk"), ("", "utf-8")])
def test_a_shapefile_in_its_own_projection_and_code_page(cpg, encoding):
    crs = pyproj.CRS.from_epsg(4547)
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    rings = {"河北": OUTER, "山西": NEIGHBOUR}
    dense = {name: shapely.segmentize(shapely.LineString(ring), 0.1).coords for name, ring in rings.items()}
    parts = shapefile_parts(
        {name: [[project(*corner) for corner in ring]] for name, ring in dense.items()}, encoding, "省/界"
    )
    parts |= {"省/界.PRJ": crs.to_wkt("WKT1_ESRI")} | ({"省/界.cpg": cpg} if cpg else {})
    assert shape(read(zipped(parts), group=("河北",))).hausdorff_distance(shapely.Polygon(OUTER)) < 1e-4


def test_a_projected_shapefile_without_its_prj_needs_the_code():
    data = zipped(shapefile_parts({"A": [box(400_000, 4_300_000, 600_000, 4_400_000)]}))
    assert refusal(data).field == "crs"
    assert shape(read(data, crs="32650")).contains(shapely.Point(117, 39.3))


def test_geojson_that_names_its_projection():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    text = json.dumps(json.loads(polygon(box(0, 0, 111319.49079, 111325.14287))) | {"crs": crs})
    assert shape(read(text)).bounds == pytest.approx((0, 0, 1, 1))


def test_several_layers_are_asked_about_unless_the_kind_decides():
    data = zipped(shapefile_parts({"A": [OUTER]}, stem="border") | shapefile_parts({"B": (116, 39)}, stem="towns"))
    assert [choice.value for choice in refusal(data).choices] == ["border.shp", "towns.shp"]
    assert shape(read(data, kind="region")).area == 16
    assert places(read(data, sheet="towns.shp")) == [("B", 39, 116)]


def test_the_kind_picks_from_a_file_with_both():
    text = kml(f"{placemarks()}<Placemark>{KML_POLYGON}</Placemark>")
    assert (places(read(text)), read(text).region) == (NETWORK, None)
    assert shape(read(text, kind="region")).area == 15
    assert refusal(kml(placemarks()), kind="region").code == "no_region"
    assert refusal(polygon(OUTER), kind="stations").field == "kind"


def test_swapped_corners_are_asked_about():
    text = polygon([corner[::-1] for corner in OUTER])
    assert refusal(text).field == "column_order"
    assert shape(read(text, column_order="lat_lon")).equals(shapely.Polygon(OUTER))


def test_a_region_from_a_chinese_web_map_is_shifted_back():
    west, south, _east, _north = shape(read(polygon(box(116.41024450, 39.91640428, 118, 42)), datum="gcj02")).bounds
    assert (west, south) == pytest.approx((116.404, 39.915), abs=2e-3)


def test_a_very_detailed_outline_is_simplified_and_says_so(monkeypatch):
    monkeypatch.setattr(regions, "MAX_CORNERS", 500)
    turn = np.linspace(0, 2 * np.pi, 5000)
    imported = read(polygon(np.column_stack([116 + np.cos(turn), 39 + np.sin(turn)]).round(7).tolist()))
    assert shapely.get_num_coordinates(shape(imported)) <= 500
    assert shape(imported).area == pytest.approx(np.pi, rel=1e-3)
    assert problems(imported) == [(None, "simplified")]


@pytest.mark.parametrize(
    "ring",
    [
        [[1, 1], [2, 2], [3, 3]],
        [[1, 1]],
        [[1, "a"], [2, 2], [3, 1]],
        [[1, float("nan")], [2, 2], [3, 1]],
        box(200, 95, 210, 99),
    ],
)
def test_what_is_no_region(ring):
    assert refusal(polygon(ring)).code == "bad_region"


def test_corners_in_no_order_are_refused():
    assert "tangle" in refusal(polygon(np.random.default_rng(1).uniform(30, 40, (5000, 2)).tolist())).message


def test_a_lattice_of_polygons_is_refused_before_it_is_joined():
    strips = [[box(n / 100, 0, n / 100 + 0.005, 5)] for n in range(400)]
    strips += [[box(0, n / 100, 5, n / 100 + 0.005)] for n in range(400)]
    assert refusal(json.dumps({"type": "MultiPolygon", "coordinates": strips})).code == "too_large"


def named_boxes(*attributes):
    features = [
        {"type": "Feature", "properties": one, "geometry": {"type": "Polygon", "coordinates": [box(x, 30, x + 1, 31)]}}
        for x, one in enumerate(attributes, 112)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def district_areas(imported):
    return [(one["name"], shapely.geometry.shape(one["geometry"]).area) for one in imported.districts]


@pytest.mark.parametrize("key", ["name", "NAME_2", "shapeName", "市", "地级市名称"])
def test_named_polygons_are_districts_and_one_name_is_one_district(key):
    content = named_boxes(*({"NAME_1": "Hubei", "code": n, key: name} for n, name in enumerate(["B", "A", "B", ""])))
    imported = read(content)
    assert (district_areas(imported), shape(imported).area) == ([("B", 2), ("A", 1)], 4)
    assert read(json.dumps(imported.to_dict())).districts == imported.districts


def test_districts_follow_the_filter_and_the_datum():
    imported = read(named_boxes({"name": "A"}, {"name": "B"}), group=("B",), datum="gcj02")
    assert imported.districts == [{"name": "B", "geometry": imported.region}]
    assert shape(imported).bounds[0] == pytest.approx(112.994, abs=1e-3)


def test_polygons_without_names_give_no_districts():
    assert read(named_boxes({"id": 1}, {"id": 2})).districts is None


def test_an_outline_may_name_180_by_both_signs_and_a_far_larger_region_is_warned_of():
    across = [[179, -17], [180, -17], [-180, -17], [-179, -17], [-179, -16], [-180, -16], [180, -16], [179, -16]]
    round_the_pole = [[0, -30], [120, -30.5], [-120, -30]]
    for ring, area, codes in [
        (across, 2, []),
        (box(-180, 0, 180, 10), 3600, []),
        (round_the_pole, 21_540, ["larger_than_corners"]),
    ]:
        imported = read(json.dumps({"type": "Polygon", "coordinates": [ring]}))
        assert shapely.geometry.shape(imported.region).area == pytest.approx(area)
        assert [problem.code for problem in imported.problems] == codes


def test_key_places_are_named_points_lines_and_polygons():
    shapes = {
        "机场": {"type": "Point", "coordinates": [104, 30.5]},
        "线路": {"type": "LineString", "coordinates": [[103, 30], [104, 31], [105, 31]]},
        "城区": {"type": "Polygon", "coordinates": [box(104, 30, 105, 31)]},
    }
    features = [{"type": "Feature", "properties": {"name": name}, "geometry": shape} for name, shape in shapes.items()]
    places = read(json.dumps({"type": "FeatureCollection", "features": features}), kind="key_places").key_places
    assert [place["name"] for place in places] == list(shapes)
    for place in places:
        assert shapely.geometry.shape(place["geometry"]).equals(shapely.geometry.shape(shapes[place["name"]]))
    assert read("名称,经度,纬度\n机场,104,30.5", kind="key_places").key_places == places[:1]
