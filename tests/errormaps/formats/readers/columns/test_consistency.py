"""No spelling of a known layout comes back wrong without a word, and the planner can always say what is meant."""

from collections import Counter

import pytest

from tests.errormaps.formats.readers.samples import NETWORK, places, positions, problems, read, refusal, table
from tests.errormaps.formats.readers.spellings import spelling, verdict

# Rarer traps, from longer runs: a stray tab in a short list, and headers that line up by chance.
HARD_SEEDS = [10371, 10448, 10755, 10896, 10961, 11032, 11289, 11349, 11460]


def test_no_spelling_is_misread_in_silence_and_every_question_has_the_right_answer():
    verdicts = {seed: verdict(*spelling(seed)) for seed in [*range(400), *HARD_SEEDS]}
    assert {seed: one for seed, one in verdicts.items() if one in ("wrong", "no right answer")} == {}
    assert Counter(verdicts.values())["right"] > 340


def test_a_row_that_lost_a_cell_is_listed_and_not_read_from_its_neighbours():
    text = (
        "id alt lat lon gain\n1 15 48.15 11.65 7.25\n2 49.75 10.95 8.35\n3 31 48.95 12.25 9.15\n4 9 47.85 11.05 6.45\n"
    )
    imported = read(text)
    assert (len(imported.stations), problems(imported)) == (3, [(3, "misaligned")])


def test_degrees_left_beside_their_minutes_are_asked_about():
    text = "name,,lat,,lon\nA,37,52.57,22,14.14\nB,38,20.51,21,38.84\n"
    assert refusal(text).choices[0].value == "2+3,4+5"
    assert positions(read(text, columns="2+3,4+5"))[0] == (37.876167, 22.235667)


def test_a_header_that_lines_up_by_chance_does_not_part_degrees_from_minutes():
    text = "name lat lon\nAlder 37 52.57 -122 14.14\nBirch 37 20.51 -121 38.54\nCedar 38 12.13 -122 47.74"
    assert places(read(text))[0] == ("Alder", 37.876167, -122.235667)


def test_coarser_numbers_beside_a_position_are_no_second_position():
    text = "A,48.151,11.652,45.2,12.5\nB,49.753,10.954,50.1,9.8\nC,48.955,12.256,47.7,11.0"
    assert positions(read(text, column_order="lat_lon"))[0] == (48.151, 11.652)


def test_letters_behind_both_numbers_belong_to_them_in_turn():
    assert positions(read("19.75,44.25,S,W\n")) == [(-19.75, -44.25)]


def test_a_station_above_the_header_and_a_second_pair_of_columns_are_pointed_out():
    assert problems(read("Lost,39.15,116.25\n" + table("name,lat,lon", "{name},{lat},{lon}"))) == [(1, "above_header")]
    text = table("lat1,lon1,lat2,lon2", "{lat},{lon},39.{n}5,116.{n}5")
    assert problems(read(text)) == [(None, "more_positions")]


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("{name}~{lat_d}~{lat_m}~{lon_d}~{lon_m}", {"separator": "numbers", "columns": "2+3,4+5,1"}),
        ("{name}{lat}/x/{lon}", {"separator": "numbers", "columns": "2,4,1"}),
        ("x{n},E,{lon_d},{lon_m},N,{lat_d},{lat_m},{name}", {"columns": "5+6+7,2+3+4,8"}),
        ("x{n};{lon} {lat};{name}", {"separator": "semicolon", "columns": "2,2,3"}),
    ],
)
def test_the_user_can_mark_any_layout(row, options):
    imported = read(table("", row), **options)
    assert (places(imported), imported.problems) == (NETWORK, [])
    again = {"columns": imported.reading["marked"], "column_order": imported.reading["column_order"]}
    assert places(read(table("", row), **options | again)) == NETWORK


def test_the_user_can_supply_the_hemispheres():
    assert positions(read("19.75,44.25\n", columns="1S,2W")) == [(-19.75, -44.25)]


def test_a_refusal_carries_the_first_rows_past_a_long_preamble():
    error = refusal("A note\n" * 20 + table("nimi,leveys,pituus", "{name},{lat},{lon}") * 10)
    assert error.first_rows[:2] == [
        {"row": 21, "cells": ["nimi", "leveys", "pituus"]},
        {"row": 22, "cells": ["Baoding", "38.85", "115.5"]},
    ]
