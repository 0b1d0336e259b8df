import pytest

from errormaps.models import Tile
from errormaps.work import evaluations
from locator.computing.engine import layers_among
from locator.studies import evaluator


def test_the_map_with_a_station_down_is_that_of_an_evaluation_without_it(api, finish, layout):
    stations, settings = layout.pop("stations"), layout
    study = finish({"kind": "outage", "stations": stations, "settings": settings}, "studies")
    plain = finish(settings | {"stations": stations[:2] + stations[3:]})
    for part in ("contours.geojson", "point/?lat=39.3&lon=116.5&scatter=true"):
        down = api.get(f"/api/v1/studies/{study['id']}/outages/2/{part}").json()
        assert down == api.get(f"/api/v1/evaluations/{plain['id']}/{part}").json()
    assert api.get(f"/api/v1/studies/{study['id']}/outages/5/contours.geojson").status_code == 404


def test_that_map_has_its_own_queue_and_costs_only_the_cells_in_the_stations_range(api, finish, layout, monkeypatch):
    stations = [{"lat": 36 + row, "lon": 113 + column + row % 2 / 3} for row in range(6) for column in range(6)]
    settings = {"grid": layout["grid"], "method": "bound", "range_km": 150}
    study = finish({"kind": "outage", "stations": stations, "settings": settings}, "studies")
    plain, computed = finish(settings | {"stations": stations[1:]}), []

    def counted(model, lats, lons, wanted, threads):
        computed.append((Tile.objects.get().queue, wanted.sum()))
        return layers_among(model, lats, lons, wanted, threads)

    monkeypatch.setattr(evaluator, "layers_among", counted)
    down = api.get(f"/api/v1/studies/{study['id']}/outages/0/contours.geojson").json()
    assert down == api.get(f"/api/v1/evaluations/{plain['id']}/contours.geojson").json()
    ((queue, cells),) = computed
    assert (queue, 0 < cells < 29 * 29 / 8) == ("toaweb.outage_maps", True)


def test_too_few_stations_left_give_a_map_where_nothing_is_located(api, finish, layout):
    stations = layout.pop("stations")[:4]
    path = f"/api/v1/studies/{finish({'kind': 'outage', 'stations': stations, 'settings': layout}, 'studies')['id']}"
    drawn = api.get(f"{path}/outages/0/contours.geojson").json()
    assert (drawn["features"], drawn["cannot_locate"]["type"]) == ([], "MultiPolygon")
    assert api.get(f"{path}/outages/0/point/?lat=39&lon=116").json()["mean_error_km"] is None


@pytest.mark.parametrize("layer", ["mean_error_km", "stations_in_range"])
def test_a_large_map_draws_alike_from_only_the_layers_that_it_needs(api, finish, layout, layer, monkeypatch):
    first, second = (finish(layout | {"method": "bound", "detection": {}})["id"] for _ in range(2))
    whole = api.get(f"/api/v1/evaluations/{first}/contours.geojson?layer={layer}").json()
    monkeypatch.setattr(evaluations, "LARGE_CELLS", 1)
    assert api.get(f"/api/v1/evaluations/{second}/contours.geojson?layer={layer}").json() == whole
