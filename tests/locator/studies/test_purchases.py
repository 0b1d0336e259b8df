"""Budgets and targets, against trying every plan with plain evaluations."""

from dataclasses import replace
from functools import cache
from itertools import product

import pytest
import shapely

from locator import Detection, Grid, KeyPlace, Network, Region, Settings, Station, Terrain, evaluate
from locator.studies import ActionRule, CandidateSite, OptimiseStudy, SensorModel, Target, optimise, sensitivity
from locator.studies.workload import optimise_workload
from tests.locator.ground import plain
from tests.locator.studies.problems import apart_km, disc, stations

GRID = Grid(37.6, 40.4, 114.1, 117.9, 0.2)
REGION = Region.with_districts(
    [
        {"name": name, "geometry": shapely.geometry.mapping(shapely.box(west, 37.5, east, 40.5))}
        for name, west, east in (("West", 114, 115.1), ("Middle", 115.1, 117), ("East", 117, 118))
    ]
)
MODELS = [
    SensorModel("Fine", 11, {"timing_error_us": 0.2, "threshold_ka": 3}),
    SensorModel("Plain", 6, {"timing_error_us": 0.6}),
]
MOVE_COST, QUICK = 3, 0.1
BEARINGS = Settings(method="bound", bearing_error_deg=0.8, range_km=220, thresholds_km=[0.4])
SETTINGS = {
    "bearings": BEARINGS,
    "times": Settings(method="bound", range_km=300, thresholds_km=[0.35]),
    "detection": replace(BEARINGS, detection=Detection(min_efficiency=0.85), thresholds_km=[0.6]),
}


def problem(case="bearings", **fields):
    seed = list(SETTINGS).index(case)
    existing = stations(seed, 3, 120, "S") + stations(seed + 10, 2, 230, "F", fixed=True)
    costs = zip(stations(seed + 20, 4, 190), (5, None, None, 20), strict=True)
    sites = [CandidateSite(site.name, site.lat, site.lon, site_cost=cost) for site, cost in costs]
    prices = {"models": MODELS, "site_cost": 10, "move_cost": MOVE_COST}
    given = {"stations": existing, "candidates": sites, "settings": SETTINGS[case], "grid": GRID, "region": REGION}
    return OptimiseStudy(**given | prices | fields)


def shares(study, layout):
    """Of the region and of its worst district."""
    error_map = evaluate(Network(layout), study.grid, study.settings, region=study.region, terrain=study.terrain)
    districts = [row["coverage"][0]["region_fraction"] for row in error_map.districts()]
    return error_map.coverage(study.threshold_km).region_fraction, min(districts)


@cache
def every_plan(case, most=50):
    """The cost and shares of each. Moved stations are alike, so which goes where does not matter."""
    study, plans = problem(case, budget=most), []
    weights = [area.cell_areas_km2(GRID) for area in (REGION, *(one.area for one in REGION.districts))]
    for own, new in product(product([None, "move", *MODELS], repeat=3), product([None, "move", *MODELS], repeat=4)):
        if own.count("move") != new.count("move"):
            continue
        layout, cost = list(study.stations[3:]), 0
        for station, fate in zip(study.stations, own, strict=False):
            if fate != "move":
                layout.append(replace(station, **fate.values) if fate else station)
                cost += fate.price if fate else 0
        for site, fate in zip(study.candidates, new, strict=True):
            if fate:
                layout.append(Station(site.name, site.lat, site.lon, **{} if fate == "move" else fate.values))
                cost += (site.site_cost or 10) + (MOVE_COST if fate == "move" else fate.price)
        if cost <= most:
            cells = evaluate(Network(layout), GRID, study.settings, threads=1).covered(study.threshold_km)
            region, *districts = (km2[cells].sum() / km2.sum() for km2 in weights)
            plans.append((cost, region, min(districts)))
    return plans


def applied(study, actions):
    """The layout, from what the result says of the actions and nothing else."""
    layout, values = {one.name: one for one in study.stations}, {one.name: one.values for one in study.models}
    for action in actions:
        if action.kind == "move":
            layout[action.station] = replace(layout[action.station], lat=action.lat, lon=action.lon)
        else:
            layout[action.name] = Station(action.name, action.lat, action.lon, **values[action.model])
    return list(layout.values())


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("case", SETTINGS)
def test_a_budget_covers_the_most_and_a_target_costs_the_least_of_all_plans(case):
    plans = every_plan(case)
    result = optimise(problem(case, budget=50), effort=QUICK)
    assert result.cost <= 50
    assert result.steps[-1].coverage[0].region_fraction > max(share for _, share, _ in plans) - 0.005

    _, share, worst = max((plan for plan in plans if plan[0] <= 45), key=lambda plan: plan[1] + plan[2])
    target = Target(region_fraction=share - 0.02, district_fraction=worst - 0.02)
    result = optimise(problem(case, target=target), effort=QUICK)
    assert result.target_met
    assert 0 < result.cost == min(one[0] for one in plans if one[1] >= share - 0.02 and one[2] >= worst - 0.02)


def test_with_both_the_target_comes_first_and_then_the_cover():
    plans = [plan for plan in every_plan("bearings") if plan[0] <= 40]
    fairest = max(worst for *_, worst in plans)
    result = optimise(problem(budget=40, target=Target(district_fraction=fairest - 0.02)), effort=QUICK)
    assert result.target_met
    best = max(share for _, share, worst in plans if worst >= fairest - 0.02)
    assert result.steps[-1].coverage[0].region_fraction == pytest.approx(best)

    result = optimise(problem(budget=40, target=Target(region_fraction=1)), effort=QUICK)
    assert (result.target_met, codes(result)[0]) == (False, "target_over_budget")
    assert result.shortfalls[0].reached == pytest.approx(max(share for _, share, _ in plans))


MISSES = Detection(min_efficiency=0.7, threshold_spread=0.3, min_flash_efficiency=0.85)
TERRAIN = Terrain(plain.mountains(3, (81, 101), 1500, smooth=2), 37, 113.5, 0.05)


@pytest.mark.parametrize(
    "fields",
    [
        {"settings": replace(SETTINGS["detection"], method="weighted", trials=64)},
        {
            "settings": replace(
                BEARINGS, method="weighted", trials=64, detection=MISSES, availability=0.9, error_measure="median"
            ),
            "terrain": TERRAIN,
        },
    ],
    ids=["simulated", "misses over a terrain"],
)
def test_every_figure_is_that_of_a_plain_evaluation(fields):
    study = problem(budget=[20, 0, 35], target=Target(district_fraction=0.3), **fields)
    result = optimise(study, effort=0.02)
    actions, further = list(result.actions), [point.further for point in result.curve if point.further]
    assert len(actions) > 1
    assert further
    for point in result.curve:
        taken = [*actions, *further][: point.actions]
        assert (point.region_fraction, point.worst_district_fraction) == shares(study, applied(study, taken))
        assert point.cost == sum(action.cost for action in taken)
    for step in result.steps:
        layout = Network(applied(study, actions[: step.added]))
        error_map = evaluate(layout, GRID, study.settings, region=REGION, terrain=study.terrain)
        assert (step.coverage[0], step.cost) == (error_map.coverage(study.threshold_km), result.curve[step.added].cost)
    for action in actions:
        assert len({(one.lat, one.lon) for one in (action, *action.alternatives)}) == 1 + len(action.alternatives) > 1
        for other in action.alternatives:
            plan = [other if one is action else one for one in actions]
            assert (other.region_fraction, other.worst_district_fraction) == shares(study, applied(study, plan))
            assert other.total_cost == sum(one.cost for one in plan)
            assert other.within_budget == (other.total_cost <= 55)
    assert list(result.after.scenario.network) == applied(study, actions)
    assert not {action.station for action in actions} & {"F0", "F1"}


def test_what_a_stage_does_not_spend_carries_over():
    result = optimise(problem(budget=[5, 20, 0, 35]), effort=QUICK)
    assert [action.stage for action in result.actions] == sorted(action.stage for action in result.actions)
    left = 0
    for stage in result.stages:
        assert stage.cost == sum(action.cost for action in result.actions if action.stage == stage.stage)
        left += stage.budget - stage.cost
        assert stage.left == left >= 0
        assert all(action.cost > left for action in result.actions if action.stage > stage.stage)
    assert (result.stages[0].cost, result.cost) == (0, 60 - left)


def test_costs_add_up_exactly():
    sites = stations(20, 4, 190)
    result = optimise(
        problem(models=[SensorModel("M", 0.1)], candidates=sites, site_cost=0.2, move_cost=None, budget=[0.3, 0.6])
    )
    assert [(action.cost, action.stage) for action in result.actions] == [(0.3, 1), (0.3, 2), (0.3, 2)]
    assert [step.cost for step in result.steps] == [0, 0.3, 0.6, 0.9]
    assert (result.cost, result.stages[-1].left) == (0.9, 0)


def test_with_no_prices_a_target_counts_stations_even_from_nothing():
    given = {"region": disc(150), "settings": replace(SETTINGS["times"], range_km=200), "grid": GRID}
    result = optimise(OptimiseStudy(target=Target(region_fraction=0.75), **given), effort=QUICK)
    assert result.target_met
    assert {(action.kind, action.model, action.cost) for action in result.actions} == {("build", None, 1)}
    fewer = optimise(OptimiseStudy(add=int(result.cost) - 1, **given), effort=0.2)
    assert fewer.steps[-1].coverage[0].region_fraction < 0.75


def test_add_caps_the_builds_and_alone_only_builds():
    for cap in (0, 1):
        kinds = [action.kind for action in optimise(problem(budget=200, add=cap), effort=QUICK).actions]
        assert kinds.count("build") == cap < len(kinds)
    result = optimise(problem(add=2), effort=QUICK)
    assert [(action.kind, action.model) for action in result.actions] == [("build", "Fine")] * 2
    assert "builds_only" in codes(result)


def test_a_key_place_outside_the_region_is_covered_too():
    study = problem(target=Target(region_fraction=0.3), region=disc(60))
    site = study.candidates[3]
    settings = replace(BEARINGS, key_places=[KeyPlace.at("Airport", min(max(site.lat, 37.7), 40.3), site.lon)])
    result = optimise(replace(study, settings=settings), effort=QUICK)
    assert not result.before.key_places(0.4)[0]["covered"]
    assert result.after.key_places(0.4)[0]["covered"]
    assert [(check.kind, check.met) for check in result.checks] == [("region", True), ("key_place", True)]


def test_a_target_can_be_made_to_survive_any_outage():
    study = problem(target=Target(region_fraction=0.5), survive_outage=True)
    result = optimise(study, effort=0.05)
    layout = applied(study, result.actions)
    worst = min(shares(study, [one for one in layout if one is not down])[0] for down in layout)
    assert result.checks[0].reached == worst >= 0.5
    assert result.cost > optimise(replace(study, survive_outage=False), effort=0.05).cost


def test_what_is_refused_is_not_proposed_and_what_is_insisted_on_is():
    study = problem(budget=60)
    first = optimise(study, effort=QUICK).actions
    site = next(action.candidate for action in first if action.candidate is not None)
    refused = [ActionRule(candidate=site), ActionRule(station="S0"), ActionRule(kind="replace", model="Fine")]
    insisted = [ActionRule(kind="build", model="Plain", lat=39, lon=116)]
    result = optimise(replace(study, refused=refused, insisted=insisted), effort=QUICK)
    assert [(one.lat, one.lon, one.model) for one in result.actions if one.insisted] == [(39, 116, "Plain")]
    for one in (one for action in result.actions for one in (action, *action.alternatives)):
        assert one.candidate != site
        assert one.station != "S0"
        assert (one.kind, one.model) != ("replace", "Fine")
    assert result.cost <= 60


def test_free_sites_keep_the_margin_and_avoid_slivers_and_refused_places():
    # The exclusion leaves a strip 10 m wide along the east, where a station would do most good.
    allowed, excluded = (
        Region(shapely.MultiPolygon([shapely.box(114, 38, 118, 40)])),
        shapely.box(116, 37, 117.9999, 41),
    )
    study = problem(candidates=None, add=2, allowed=allowed, excluded=Region(shapely.MultiPolygon([excluded])))
    refused = []
    for margin_km, least_km in ((None, 1), (20, 20)):
        result = optimise(
            replace(study, site_margin_km=margin_km, refused=refused), effort=QUICK, name_site=lambda *_: "Town"
        )
        for site in (one for action in result.actions for one in (action, *action.alternatives)):
            borders = [(38, site.lon), (40, site.lon), (site.lat, 114), (site.lat, 116)]
            assert site.lon < 116
            assert min(apart_km(site, Station("", *place)) for place in borders) >= least_km
            assert all(apart_km(site, rule) > 5 for rule in refused)
        assert [site.station.name for site in result.sites] == ["Town", "Town 2"]
        refused = [ActionRule(lat=action.lat, lon=action.lon) for action in result.actions]


def test_where_nothing_is_bought_the_reason_is_given():
    result = optimise(problem(budget=5.5, currency="万元"), effort=QUICK)
    assert (result.actions, result.cost, len(result.steps)) == ((), 0, 1)
    assert str(result.warnings[0].message).startswith(
        "A budget of 5.5 万元 buys nothing: the cheapest action costs 6 万元"
    )
    assert result.curve[-1].region_fraction > result.curve[0].region_fraction
    result = optimise(problem(target=Target(region_fraction=0.01)), effort=QUICK)
    assert (result.actions, result.target_met, codes(result)[0]) == ((), True, "target_already_met")


def test_a_target_out_of_reach_gives_the_nearest_plan_with_nothing_wasted():
    study = problem(target=Target(region_fraction=1), settings=replace(BEARINGS, thresholds_km=[0.1]))
    result = optimise(study, effort=QUICK)
    assert (result.target_met, codes(result)[0]) == (False, "target_out_of_reach")
    (short,) = result.shortfalls
    finest = [
        Station(one.name, one.lat, one.lon, **MODELS[0].values) for one in (*study.stations[:3], *study.candidates)
    ]
    assert short.reached >= shares(study, [*finest, *study.stations[3:]])[0]
    for action in result.actions:
        assert shares(study, applied(study, [one for one in result.actions if one is not action]))[0] < short.reached


def test_money_is_not_spent_once_all_is_covered():
    study = problem(budget=1000, settings=replace(BEARINGS, range_km=400, thresholds_km=[1.5]))
    result = optimise(study, effort=QUICK)
    assert result.steps[-1].coverage[0].region_fraction == pytest.approx(1)
    assert (
        result.cost == optimise(replace(study, budget=None, target=Target(region_fraction=1)), effort=QUICK).cost < 60
    )


def test_it_repeats_whatever_the_threads():
    study = problem(candidates=None, target=Target(region_fraction=0.8))
    first, second = (optimise(replace(study), effort=0.03, threads=threads) for threads in (1, 3))
    assert (first.actions, first.curve) == (second.actions, second.curve)


def test_the_sensitivity_is_of_plain_evaluations_with_the_stated_changes():
    study = problem("detection", budget=0)
    layout = [replace(study.stations[0], timing_error_us=0.4, availability=0.5), *study.stations[1:]]
    scenario = replace(study.scenarios()[0], network=Network(layout))
    share = shares(study, layout)[0]
    rows = {row.code: row for row in sensitivity(scenario, 0.6, Target(region_fraction=share))}
    changes = {
        "larger_errors": ({"timing_error_us": 1.25, "bearing_error_deg": 1.0}, {"timing_error_us": 0.5}),
        "higher_thresholds": ({"detection": Detection(min_efficiency=0.85, threshold_ka=6.25)}, {}),
        "lower_uptime": ({"availability": 0.9}, {"availability": 0.45}),
    }
    for code, (shared, own) in changes.items():
        changed = replace(study, settings=replace(study.settings, **shared))
        assert rows[code].region_fraction == shares(changed, [replace(layout[0], **own), *layout[1:]])[0] < share
    assert [row.target_met for row in rows.values()] == [False, False, False, True]
    assert str(rows["larger_errors"].message) == "Timing and bearing errors are 25% larger"


def test_more_money_is_more_work():
    small, large = (optimise_workload(problem(budget=budget, candidates=None)) for budget in (20, 400))
    assert large.work > 3 * small.work
    assert large.seconds > small.seconds


def test_money_that_buys_next_to_nothing_is_pointed_out():
    sites = [*problem(budget=50).candidates, CandidateSite("Out of range", 45, 116)]
    insisted = [ActionRule(kind="build", candidate=4, model="Plain")]
    result = optimise(problem(budget=50, candidates=sites, insisted=insisted), effort=QUICK)
    (warning,) = (one for one in result.warnings if one.code == "little_gain")
    assert (result.actions[-1].name, warning.params) == ("Out of range", {"count": "1", "cost": "16"})
    assert "little_gain" not in codes(optimise(problem(budget=34), effort=QUICK))
