"""The rules that all documents keep."""

from datetime import UTC, datetime

import pytest
from django.utils import timezone, translation

from errormaps.formats.wording import figures
from errormaps.formats.wording.parts import Cell, FigureTable
from errormaps.formats.writers.fonts import wrapped
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.tables import figure_table, printed_table


def test_a_unit_stands_in_its_heading_and_a_change_in_a_column_of_its_own():
    rows = [
        ["5 km", Cell("80.0%"), "486,111 km²", "350 m"],
        ["B", Cell("83.2%", note="+3.2 points"), "≥ 12 km²", "1.25 km"],
    ]
    assert list(map(list, printed_table(FigureTable("", ["Site", "Share", "Area", "Error"], rows)).rows)) == [
        ["Site", "Share", "Change (points)", "Area (km²)", "Error (m)"],
        ["5 km", "80.0%", "", "486,111", "350"],
        ["B", "83.2%", "+3.2", "≥ 12", "1,250"],
    ]


def test_where_figures_run_across_the_unit_stands_in_the_rows_heading():
    rows = [["", "A", "B"], ["Area", "10 km²", "12 km² (+2 km²)"], ["Radius", "1.8 km", "2.0 km"]]
    assert figure_table(rows).rows[1:] == [["Area (km²)", "10", "12 (+2)"], ["Radius (km)", "1.8", "2.0"]]


def test_no_unit_or_figure_is_broken_in_a_crowded_chinese_table():
    with translation.override("zh-hans"):
        cells = [figures.square_km(486_111_000), figures.points(0.1, 0.5)] * 4
        table = figure_table([["分区", *["面积", "变化"] * 4], ["甘孜藏族自治州", *cells]], 6)
    assert table.lines(0)[2] == ["变化", "(个百分点)"]
    assert table.lines(1)[1] == ["486,111,000"]


@pytest.mark.parametrize("figure", ["+3.2 个百分点", "486,111 km²", "500 m", "293 万元"])
def test_a_figure_stays_with_its_unit_in_a_sentence(figure):
    for room_pt in range(70, 160, 3):
        assert any(figure in line for line in wrapped(f"全部建成之后覆盖率提高{figure}的同时", 10, room_pt))


def ending(link):
    origin = Origin("Report", "Plan", datetime(2025, 3, 4, 20, tzinfo=UTC), link, ["1"])
    return [block.text for block in origin.report(origin.opening()).blocks]


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:8000", "[::1]", "app.localhost", "0.0.0.0"])
def test_a_loopback_link_is_left_out(host):
    assert not any("http" in text for text in ending(f"http://{host}/e/1/"))


def test_the_link_comes_last_and_times_are_local():
    with timezone.override("Asia/Shanghai"):
        first, *_, source, link = ending("http://10.0.0.5/e/1/")
    assert first == "Report · 2025-03-05"
    assert "2025-03-05 04:00 (UTC+08:00)" in source
    assert link.endswith("http://10.0.0.5/e/1/")
