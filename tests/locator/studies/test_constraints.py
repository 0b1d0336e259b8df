from dataclasses import replace
from itertools import combinations

import pytest
import shapely

from locator import Grid, InputError, Region, Settings, Station
from locator.studies import OptimiseStudy
from locator.studies.purchases.request import purchases_from_dict
from tests.locator.studies.problems import apart_km, disc, stations

FOUR, TEN = stations(0, 4, 100, "E"), stations(1, 10, 150)
LINE = [Station(f"L{i}", 37 + i / 2, 116) for i in range(8)]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"candidates": None}, "candidates", "Say where stations may go"),
        ({"add": 0}, "add", "1 to 200"),
        ({"add": 11}, "add", "11 stations cannot be chosen from 10"),
        ({"stations": FOUR[:1]}, "add", "With 1 existing, add at least 3"),
        ({"stations": FOUR[:2], "survive_outage": True}, "add", "survive an outage. With 2 existing, add at least 3"),
        ({"settings": Settings(min_stations=8)}, "add", "add at least 4"),
        ({"candidates": [*FOUR, TEN[0]]}, "candidates", "4 at or too near an existing station"),
        ({"candidates": [TEN[0]] * 3}, "add", "Only 1 distinct sites"),
        ({"allowed": disc(50, (10, 10))}, "candidates", "10 are outside the allowed area"),
        ({"excluded": disc(200)}, "candidates", "10 in an excluded area"),
        ({"stations": [], "add": 4, "min_spacing_km": 400}, "min_spacing_km", "only 1 of the 4"),
        ({"candidates": None, "allowed": disc(50), "excluded": disc(60)}, "excluded", "leave nothing"),
        ({"candidates": None, "allowed": disc(50), "min_spacing_km": 300}, "min_spacing_km", "only 0 of the 2"),
        ({"stations": [], "add": 4, "candidates": LINE}, "candidates", "in one line"),
        ({"candidates": [TEN[0], replace(TEN[1], bearing_error_deg=1)]}, "candidates.1.bearing_error_deg", "linear"),
        ({"stations": [*FOUR, FOUR[0]]}, "stations.4", "same place"),
        ({"region": disc(50), "grid": Grid(0, 1, 0, 1, 0.1)}, "grid", "outside the grid"),
        ({"threshold_km": 0}, "threshold_km", "allowed range"),
    ],
)
def test_a_constraint_that_cannot_be_met_is_explained(fields, field, words):
    with pytest.raises(InputError) as refusal:
        OptimiseStudy(**{"stations": FOUR, "candidates": TEN, "add": 2} | fields)
    assert refusal.value.field == field
    assert words in str(refusal.value)


@pytest.mark.parametrize("seed", range(5))
def test_the_widest_spacing_that_any_choice_has_is_met_and_no_more(seed):
    candidates = stations(seed, 14, 200)
    gaps_km = {pair: apart_km(*pair) for pair in combinations(candidates, 2)}
    widest_km = max(min(gaps_km[pair] for pair in combinations(five, 2)) for five in combinations(candidates, 5))
    OptimiseStudy(candidates=candidates, add=5, min_spacing_km=widest_km - 0.01)
    with pytest.raises(InputError, match="only 4 of the 5"):
        OptimiseStudy(candidates=candidates, add=5, min_spacing_km=widest_km + 0.01)


@pytest.mark.parametrize(("add", "spacing_km"), [(5, 115), (7, 97)])
def test_a_disc_is_packed_nearly_as_tightly_as_geometry_allows(add, spacing_km):
    # A pentagon in a circle of 100 km has sides of 117.6 km; a hexagon and its centre, 100 km.
    study = OptimiseStudy(allowed=disc(100), add=add, min_spacing_km=spacing_km)
    assert min(apart_km(*pair) for pair in combinations(study.layout(study.any_choice), 2)) >= spacing_km


def test_the_corners_of_a_hull_count_as_inside_it():
    hull = shapely.multipoints([(site.lon, site.lat) for site in TEN]).convex_hull
    study = OptimiseStudy(candidates=TEN, add=10, allowed=Region.from_geojson(shapely.geometry.mapping(hull)))
    assert sum(study.skipped.values()) == 0


def test_small_islands_far_apart_each_offer_a_site():
    islands = shapely.union_all([disc(0.2, (site.lat, site.lon)).geometry for site in stations(2, 6, 900)])
    study = OptimiseStudy(allowed=Region(islands), add=6, min_spacing_km=5)
    assert all(shapely.contains_xy(islands, site.lon, site.lat) for site in study.layout(study.any_choice))


MODEL = {"name": "M", "price": 5}


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"models": [MODEL | {"price": -1}]}, "models.0.price", "cannot be negative"),
        ({"models": [MODEL | {"colour": 1}]}, "models.0.colour", "no such value"),
        ({"models": [MODEL | {"availability": 0.9}]}, "models.0.availability", "linear"),
        ({"models": [MODEL, MODEL]}, "models.1.name", "Two models"),
        ({"candidates": [{"lat": 39, "lon": 116, "site_cost": -2}]}, "candidates.0.site_cost", "cannot be negative"),
        ({"move_cost": -1}, "move_cost", "cannot be negative"),
        ({"budget": [5, float("nan")]}, "budget.1", "finite"),
        ({"budget": []}, "budget", "each stage"),
        ({"budget": None, "add": None}, "add", "a budget, a target or"),
        ({"stations": FOUR[:1], "models": [MODEL]}, "budget", "10 does not buy a network.* takes 15"),
        ({"target": {"region_fraction": 95}}, "target.region_fraction", "0 to 1"),
        ({"target": {"region_fraction": 0.9}}, "target", "share of a region"),
        ({"target": {"district_fraction": 0.9}, "region": disc(50)}, "target.district_fraction", "needs districts"),
        ({"target": {}, "region": disc(50)}, "target", "asks for nothing"),
        ({"refused": [{"model": "X"}], "models": [MODEL]}, "refused.0.model", "named “X”.* has: M"),
        ({"refused": [{"candidate": 10}]}, "refused.0.candidate", "no candidate 10"),
        ({"refused": [{}]}, "refused.0", "Name a site"),
        ({"insisted": [{"station": "X"}]}, "insisted.0.station", "named “X”"),
        ({"insisted": [{"kind": "replace", "candidate": 1}]}, "insisted.0", "No action has all"),
        ({"insisted": [{"kind": "move"}]}, "insisted.0", "moving needs a cost"),
        ({"insisted": [{"candidate": 1}], "refused": [{"candidate": 1}]}, "insisted.0", "also refused"),
        ({"insisted": [{"candidate": 1}], "site_cost": 20}, "insisted", "costs 21, and the budget is 10"),
        ({"insisted": [{"candidate": 1}, {"candidate": 2}], "add": 1}, "insisted.1", "beside the other"),
        ({"insisted": [{"lat": FOUR[0].lat, "lon": FOUR[0].lon}]}, "insisted.0", "too near an existing"),
        ({"insisted": [{"station": "E0"}], "stations": stations(0, 4, 100, "E", fixed=True)}, "insisted.0", "else's"),
        ({"candidates": None, "allowed": disc(50), "site_margin_km": 60}, "site_margin_km", "60 km from its border"),
    ],
)
def test_a_purchase_that_cannot_be_made_is_explained(fields, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        OptimiseStudy(**{"stations": FOUR, "candidates": TEN, "budget": 10} | fields | purchases_from_dict(fields))
    assert refusal.value.field == field
