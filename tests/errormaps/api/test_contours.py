import gzip

import pytest
import shapely

from locator.inputs.layers import ALL_LAYERS, MAP_LAYERS


@pytest.fixture
def url(finish, layout):
    return f"/api/v1/evaluations/{finish(layout | {'range_km': 400})['id']}/contours.geojson"


def test_every_layer_has_valid_bands(api, url):
    for layer in MAP_LAYERS:
        reply = api.get(url, {"layer": layer}, HTTP_ACCEPT="application/geo+json")
        assert reply["Content-Type"] == "application/geo+json"
        assert reply.json()["layer"] == layer
        # Those of sources aloft are blank on a map of ground strokes.
        assert bool(reply.json()["features"]) != bool(ALL_LAYERS[layer].needs)
        assert all(shapely.geometry.shape(band["geometry"]).is_valid for band in reply.json()["features"])


def test_thresholds_set_the_lines(api, url):
    assert [line["value"] for line in api.get(url, {"thresholds_km": "2,0.5"}).json()["threshold_lines"]] == [0.5, 2]


def test_bad_options_are_refused(api, url, refusal):
    assert refusal(api.get(url, {"layer": "height"})) == ("layer", "invalid_choice")
    for thresholds in ("a", "1,,2", "nan", "0", ",".join(map(str, range(1, 20)))):
        assert refusal(api.get(url, {"thresholds_km": thresholds}))[0].startswith("thresholds_km")


def test_a_drawing_is_gzipped_on_request_and_not_sent_twice(api, url):
    plain, packed = api.get(url), api.get(url, HTTP_ACCEPT_ENCODING="gzip, br")
    assert gzip.decompress(packed.content) == plain.content
    assert api.get(url, HTTP_ACCEPT_ENCODING="gzip;q=0").content == plain.content
    assert api.get(url, HTTP_IF_NONE_MATCH=plain["ETag"]).status_code == 304
    chinese = api.get(url, {"lang": "zh-hans"}, HTTP_IF_NONE_MATCH=plain["ETag"])
    assert chinese.json()["label"] != plain.json()["label"]
