"""A station's uptime, owner and site cost, and the columns that were not used."""

import pytest

from tests.errormaps.formats.readers.samples import problems, read, refusal


def listed(heading, cells):
    rows = [f"S{n};{30.7 + n / 3:.3f};{104.6 + n % 3:.3f};{cell}" for n, cell in enumerate(cells)]
    return "\n".join([f"name;lat;lon;{heading}", *rows])


def values(imported, field):
    return [station.get(field) for station in imported.stations]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("在线率", ["85%", "100％", ""]),
        ("Uptime", ["85", "100", "-"]),
        ("availability", ["0.85", "1", ""]),
        ("可用率(%)", ["0,85", "1", "-999"]),
    ],
)
def test_uptime_is_a_share_however_it_is_written(heading, cells):
    imported = read(listed(heading, cells))
    assert (values(imported, "availability"), problems(imported)) == ([0.85, 1, None], [])


def test_noise_needs_its_unit_and_unused_columns_are_listed():
    imported = read(listed("noise (A);uptime (days);noise (dB);remark", ["360;12;-90;roof"] * 3))
    assert (values(imported, "noise_ka"), values(imported, "availability")) == ([0.36] * 3, [None] * 3)
    assert imported.reading["unused_columns"] == ["uptime (days)", "noise (dB)", "remark"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("归属", ["四川", "青海", "四川", "云南"]),
        ("owner", ["own", "neighbour", "", "neighbour"]),
        ("邻省站", ["否", "是", "", "是"]),
    ],
)
def test_neighbours_stations_are_fixed(heading, cells):
    assert values(read(listed(heading, cells)), "fixed") == [None, True, None, True]


def test_where_no_owner_stands_out_the_planner_chooses():
    data = listed("owner", ["A", "B", "A", "B"])
    assert (problems(read(data)), values(read(data), "fixed")) == ([(None, "which_owner")], [None] * 4)
    assert values(read(data, owner="B"), "fixed") == [True, None, True, None]
    assert refusal(data, owner="C").field == "owner"


def test_site_costs_come_beside_the_stations_in_one_unit():
    imported = read(listed("建站费（万元）", ["33", "", "1,200.5", "13万", "5000元", "-3"]))
    assert (imported.site_costs, imported.reading["currency"]) == ([33, None, 1200.5, 13, None, None], "万元")
    assert problems(imported) == [(6, "bad_value"), (7, "bad_value")]
