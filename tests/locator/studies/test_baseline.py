import pytest

from locator import Grid, InputError, Network, Settings, evaluate
from locator.shapes import place_shape
from locator.studies import BaselineStudy, sweep_baselines
from tests.locator.studies.problems import disc


def test_the_radius_of_a_square_with_a_centre_is_0_767_of_its_side():
    rows = sweep_baselines(BaselineStudy(settings=Settings(thresholds_km=[1]))).rows
    assert [row.baseline_km for row in rows] == [20, 50, 100, 150, 200, 250, 300]
    for row in rows:
        assert row.coverage[0].equivalent_radius_km == pytest.approx(0.767 * row.baseline_km, rel=0.01)
        assert not row.coverage[0].clipped


@pytest.mark.parametrize("centre", [(39, 116), (-17, 179.9), (78, 15)])
def test_every_size_and_threshold_is_held_and_resolved(centre):
    settings = Settings(method="bound", thresholds_km=[0.3, 20])
    result = sweep_baselines(BaselineStudy(shape="star", centre=centre, baselines_km=[2, 60], settings=settings))
    for row in result.rows:
        network = Network(place_shape("star", *centre, baseline_km=row.baseline_km))
        for coverage, grid in zip(row.coverage, row.grids, strict=True):
            plain = evaluate(network, grid, settings)
            assert coverage == plain.coverage(coverage.threshold_km)
            assert not coverage.clipped
            assert plain.covered(coverage.threshold_km).sum() > 3000


def test_a_region_is_shared_out_though_the_grid_holds_only_what_is_covered():
    settings, region = Settings(method="bound", thresholds_km=[1]), disc(300)
    (row,) = sweep_baselines(BaselineStudy(baselines_km=[50], settings=settings, region=region)).rows
    network = Network(place_shape("square_centre", 39, 116, baseline_km=50))
    whole = evaluate(network, Grid(36, 42, 112, 120, 0.02), settings, region=region)
    assert row.coverage[0].region_fraction == pytest.approx(whole.coverage(1).region_fraction, rel=0.02)


def test_a_size_beyond_the_range_covers_nothing_and_says_so():
    result = sweep_baselines(BaselineStudy(baselines_km=[900], settings=Settings(range_km=100, thresholds_km=[1])))
    assert result.rows[0].coverage[0].area_km2 == 0
    assert "Raise the threshold or the range" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"shape": "triangle"}, "shape"),
        ({"shape": "blob"}, "shape"),
        ({"centre": (116, 39)}, "centre.lat"),
        ({"baselines_km": []}, "baselines_km"),
        ({"baselines_km": [50, 0]}, "baselines_km.1"),
    ],
)
def test_a_refusal_names_its_field(fields, field):
    with pytest.raises(InputError) as refusal:
        BaselineStudy(**fields)
    assert refusal.value.field == field
