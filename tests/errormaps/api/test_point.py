import zlib

import numpy as np
import pytest

from errormaps.models import Block
from errormaps.store import rasters
from locator import Scenario, evaluate
from locator.inputs.layers import LAYERS


def point_url(job, query):
    return f"/api/v1/evaluations/{job['id']}/point/?{query}"


def test_a_point_has_its_nearest_cells_values_from_one_block(api, finish, layout, many_tiles, monkeypatch):
    job, scenario = finish(layout), Scenario.from_dict(layout)
    layers = evaluate(scenario.network, scenario.grid, scenario.settings).layers
    unpacked, unpack = [], rasters.unpack
    monkeypatch.setattr(rasters, "unpack", lambda block: unpacked.append(block) or unpack(block))
    for row, column in [(0, 0), (3, 12), (3, 13), (20, 7), (28, 28)]:  # cells 99 and 100 are in different blocks
        lat, lon = 35.5 + row / 4, 112.5 + column / 4
        point = api.get(point_url(job, f"lat={lat + 0.1}&lon={lon - 0.1}")).json()
        assert (point["lat"], point["lon"], point["stations_in_range"]) == (lat, lon, 5)
        assert np.float32(point["mean_error_km"]) == layers["mean_error_km"][row, column]
        assert np.float32(point["ellipse"]["semi_major_km"]) == layers["ellipse_major_km"][row, column]
        assert "scatter" not in point
    assert len(unpacked) == 5


def test_the_scatter_is_the_trials_behind_the_mean(api, finish, layout):
    point = api.get(point_url(finish(layout), "lat=40&lon=116&scatter=true")).json()
    misses = [np.hypot(fix["east_km"], fix["north_km"]) for fix in point["scatter"]["fixes"]]
    assert len(misses) == layout["trials"]
    assert np.mean(misses) == pytest.approx(point["mean_error_km"], rel=1e-3)
    assert point["scatter"]["median_km"] < point["scatter"]["p95_km"]


def test_a_cell_out_of_range_has_nulls(api, finish, layout):
    point = api.get(point_url(finish(layout | {"range_km": 200}), "lat=42.5&lon=119.5&scatter=true")).json()
    assert [point[name] for name in ("mean_error_km", "ellipse", "scatter")] == [None] * 3


def test_a_bad_place_is_refused(api, finish, layout, refusal):
    job = finish(layout)
    assert refusal(api.get(point_url(job, "lat=10&lon=116"))) == ("lat", "outside_grid")
    assert refusal(api.get(point_url(job, "lat=39"))) == ("lon", "required")
    for text in ("nan", "inf", "north", "1e999", "%00"):
        assert refusal(api.get(point_url(job, f"lat={text}&lon=116")))[0] == "lat"


def test_blocks_keep_every_bit():
    bits = np.random.default_rng(0).integers(0, 2**32, (len(LAYERS), 20_000), dtype=np.uint32)
    blocks = rasters.pack("id", 50, bits.view(np.float32))
    assert [block.first_cell for block in blocks] == [50, 50 + 8192, 50 + 16384]
    assert np.array_equal(np.hstack([rasters.unpack(block) for block in blocks]).view(np.uint32), bits)


def test_format_1_stays_readable_and_a_later_one_is_not_misread():
    # One layer of two cells, 1.0 and -2.5, with their first bytes together, then their second, and so on.
    data = zlib.compress(bytes.fromhex("0000 0000 8020 3fc0"))
    first, *others = rasters.unpack(Block(format=1, cell_count=2, data=data))
    assert first.tolist() == [1.0, -2.5]
    assert np.isnan(others).all()
    with pytest.raises(ValueError, match="later"):
        rasters.unpack(Block(format=3, cell_count=2, data=data))


def test_last_layers_without_values_take_no_room():
    values = np.full((len(LAYERS), 100), np.nan, np.float32)
    values[8] = 1
    (block,) = rasters.pack("id", 0, values)
    assert (block.format, len(zlib.decompress(block.data))) == (2, 9 * 4 * 100)
    np.testing.assert_array_equal(rasters.unpack(block), values)
