"""What is asked about, what is not, and what each answer does."""

import random

import pytest

from tests.errormaps.formats.readers.samples import NETWORK, places, positions, problems, read, refusal, table

IRELAND = "-6.3762,53.2452,0.633,DSB\n-7.51,55.07,0.798,IDGL\n-9.37,53.42,0.504,IGLA\n-6.7754,52.3712,0.597,IWEX\n"


def asked(error):
    assert error.code == "ambiguous"
    return error.field, [choice.value for choice in error.choices]


def scattered(count, spell, seed=1):
    rng = random.Random(seed)
    return "lat,lon\n" + "".join(f"{spell(rng.uniform(25, 45))},{spell(rng.uniform(100, 120))}\n" for _ in range(count))


def degrees_minutes(degrees):
    return f"{int(degrees)}.{int(degrees % 1 * 60):02}"


def test_the_order_is_asked_where_both_are_valid():
    assert asked(refusal(IRELAND)) == ("column_order", ["lat_lon", "lon_lat"])
    assert places(read(IRELAND, column_order="lon_lat"))[0] == ("DSB", 53.2452, -6.3762)
    assert places(read(IRELAND, column_order="lat_lon"))[0] == ("DSB", -6.3762, 53.2452)


def test_one_slip_past_90_does_not_settle_the_order():
    assert refusal(IRELAND + "-116.12,53.51,0.5,TYPO\n").field == "column_order"


def test_letters_settle_the_order_row_by_row():
    assert positions(read("6.5W 53.25N\n52.75N 7.75W\n")) == [(53.25, -6.5), (52.75, -7.75)]


def test_headings_that_the_values_contradict_are_asked_about():
    text = table("name,lat,lon", "{name},{lon},{lat}")
    assert asked(refusal(text)) == ("column_order", ["lon_lat"])
    assert refusal(text).message.startswith("Row 2: latitude 115.5 is outside ±90°")
    assert places(read(text, column_order="lon_lat")) == NETWORK


def test_swapped_headings_are_caught_where_only_some_longitudes_pass_90():
    assert refusal("lat,lon\n87.6,43.8\n76.0,39.5\n93.5,42.8\n81.3,43.9\n").field == "column_order"


def test_unknown_headings_are_asked_about():
    text = table("nimi,leveys,pituus", "{name},{lat},{lon}")
    assert asked(refusal(text)) == ("columns", ["2,3"])
    assert places(read(text, columns="2,3")) == NETWORK


def test_three_believable_columns_are_asked_about():
    text = "A,45.25,39.81,116.47\nB,12.75,38.72,115.93\nC,88.15,40.63,117.21\n"
    assert "3,4" in asked(refusal(text))[1]
    assert positions(read(text, columns="3,4"))[0] == (39.81, 116.47)


@pytest.mark.parametrize("columns", ["2", "2,2", "1,2", "8,9", "a,b", "0,1"])
def test_columns_that_hold_no_coordinates_are_refused(columns):
    assert refusal(table("", "{name},{lat},{lon}"), columns=columns).field == "columns"


@pytest.mark.parametrize("count", [10, 30, 500])
def test_degrees_minutes_give_themselves_away(count):
    assert asked(refusal(scattered(count, degrees_minutes))) == ("coordinate_format", ["degrees_minutes", "decimal"])


def test_a_few_mistyped_minutes_do_not_hide_the_notation():
    text = scattered(300, degrees_minutes) + "30.75,110.20\n"
    assert refusal(text).field == "coordinate_format"
    assert (302, "bad_coordinate") in problems(read(text, coordinate_format="degrees_minutes"))


def test_each_answer_about_degrees_minutes():
    text = "lon,lat\n122.31,52.58\n124.4,51.05\n"
    assert positions(read(text, coordinate_format="degrees_minutes")) == [
        (52.966667, 122.516667),
        (51.083333, 124.666667),
    ]
    assert positions(read(text, coordinate_format="decimal")) == [(52.58, 122.31), (51.05, 124.4)]


def test_a_short_list_without_high_fractions_gets_a_warning_and_no_question():
    assert problems(read(scattered(5, degrees_minutes))) == [(None, "maybe_degrees_minutes")]


@pytest.mark.parametrize("decimals", [1, 2, 4])
def test_true_decimals_are_not_asked_about(decimals):
    for seed in range(60):
        count = 4 + seed % 12
        assert len(read(scattered(count, lambda degrees: round(degrees, decimals), seed)).stations) == count


def test_a_dense_network_and_a_grid_of_halves_are_not_asked_about():
    rng = random.Random(2)
    dense = "".join(f"{rng.uniform(33.1, 33.5):.2f},{rng.uniform(101.1, 101.5):.2f}\n" for _ in range(40))
    halves = "".join(f"{30 + row / 2},{110 + column / 2}\n" for row in range(20) for column in range(20))
    assert len(read(dense).stations) == 40
    assert read(halves).problems == []


def test_a_heading_of_degrees_and_minutes_yields_to_decimal_values():
    imported = read(table("站名,纬度(度分),经度(度分)", "{name},{lat},{lon}"))
    assert (places(imported), problems(imported)) == (NETWORK, [(None, "heading_contradicted")])


def test_hundredths_of_a_degree_are_not_taken_for_packed_minutes():
    rows = "3885,11550\n4080,11490\n3965,11815\n"
    assert asked(refusal("lat,lon\n" + rows))[1][0] == "hundredths"
    assert positions(read("lat,lon\n" + rows, coordinate_format="hundredths")) == [place[1:] for place in NETWORK]
    assert positions(read("纬度(0.01度),经度(0.01度)\n" + rows)) == [place[1:] for place in NETWORK]


@pytest.mark.parametrize("header", ["x,y", "easting,northing", "lon,lat", "Y坐标,X坐标"])
def test_projected_metres_need_their_epsg_code(header):
    text = f"{header}\n500000.0,4316776.583\n"
    assert (refusal(text).field, refusal(text).code) == ("crs", "projected")
    assert positions(read(text, crs="EPSG:32650")) == [(39, 117)]


@pytest.mark.parametrize("crs", ["EPSG:1", "+proj=merc", "EPSG:5703"])
def test_only_a_known_epsg_code_is_taken(crs):
    assert refusal("x,y\n500000,4316776\n", crs=crs).field == "crs"


@pytest.mark.parametrize("text", ["x_km,y_km\n10,20\n50,-50\n", "x,y\n1200,3400\n5030,2150\n"])
def test_a_local_plane_is_not_taken_for_degrees(text):
    assert refusal(text).code == "projected"


def test_a_comma_that_may_mark_thousands_is_asked_about():
    text = "lat;lon\n" + "".join(f"3,2{n}5;10,9{n}0\n" for n in range(5))
    assert asked(refusal(text)) == ("coordinate_format", ["packed", "decimal"])
    assert positions(read(text, coordinate_format="packed"))[1] == (32.25, 109.166667)


def test_minutes_under_an_unknown_heading_are_pointed_out():
    assert problems(read("lat,a,lon,b\n39,30,116,12\n40,15,117,13\n")) == [(None, "whole_degrees")]


def test_small_x_and_y_are_read_as_degrees_with_a_warning():
    imported = read("x,y\n11.6,48.1\n10.9,49.7\n")
    assert (positions(imported)[0], problems(imported)) == ((48.1, 11.6), [(None, "assumed_degrees")])
