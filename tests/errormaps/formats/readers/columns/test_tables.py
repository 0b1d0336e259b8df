"""Text tables as people save them."""

import pytest

from tests.errormaps.formats.readers.samples import CHINESE, NETWORK, places, positions, problems, read, refusal, table

PLAIN = "{name},{lat},{lon}"
FORMS = {
    "plain": ("name,lat,lon", PLAIN),
    "any case and order": ("LONGITUDE,Elev,Station Name,Latitude", "{lon},12.5,{name},{lat}"),
    "units": ("Site,Latitude (°N),Longitude (°E)", PLAIN),
    "identifiers": ("station_id,stationName,decimalLatitude,lon_dd", "5460{n}," + PLAIN),
    "service names": ("Station_Id_C,Station_Name,Province,Lat,Lon,Alti", "5460{n},{name},Hebei,{lat},{lon},3.5"),
    "chinese": ("区站号,站名,省份,经度,纬度", "5460{n},{name},河北,{lon},{lat}"),
    "chinese with sides": ("台站名称,北纬,东经", PLAIN),
    "chinese spaced": ("站 名,纬 度（度）,经 度（度）", PLAIN),
    "traditional": ("測站名稱,緯度,經度", PLAIN),
    "german": ("Stationsname;geoBreite;geoLaenge", "{name};{lat};{lon}"),
    "long name is no longitude": ("long_name,lat,long", PLAIN),
    "errors are no coordinates": ("name,lat_err,lon_err,lat,lon", "{name},0.5,0.25,{lat},{lon}"),
    "x and y": ("X,Y,name", "{lon},{lat},{name}"),
    "surveyors' x and y": ("name,X,Y", PLAIN),
    "degrees beside metres": ("name,x,y,lat,lon", "{name},500123.5,4300456.5,{lat},{lon}"),
    "wgs84 beside gcj02": ("name,gcj_lat,gcj_lng,wgs84_lat,wgs84_lng", "{name},1.5,2.5,{lat},{lon}"),
    "tabs": ("name\tlat\tlon", "{name}\t{lat}\t{lon}"),
    "header with other separator": ("name lat lon", "{name}\t{lat}\t{lon}"),
    "tabs and spaces": ("", "{name} {lat}\t{lon}\t50"),
    "declared separator": ("sep=;\nname;lat;lon", "{name};{lat};{lon}"),
    "markdown": ("| name | lat | lon |\n|---|--:|--:|", "| {name} | {lat} | {lon} |"),
    "quoted": ('"name","lat","lon"', '"{name}", "{lat}", "{lon}"'),
    "full-width commas": ("站名，纬度，经度", "{name}，{lat}，{lon}"),
    "mixed commas": ("站名,纬度，经度", "{name}，{lat},{lon}"),
    "enumeration commas": ("", "{name}、{lat}、{lon}"),
    "ideographic spaces": ("站名\u3000纬度\u3000经度", "{name}\u3000{lat}\u3000{lon}"),
    "trailing separators": ("name,lat,lon,,", PLAIN + ",,"),
    "titles": ("Stations of 2024, with latitude and longitude\n\nDraft,,\nname,lat,lon", PLAIN),
    "chinese title": ("河北省站点经纬度一览表,,\n站名,纬度,经度", PLAIN),
    "commented header": ("# Network list\n# name lat lon", "{name} {lat} {lon}"),
    "commented csv header": ("#name,lat,lon", PLAIN),
    "units row": ("name,latitude,longitude\n,degrees_north,degrees_east", PLAIN),
    "two languages": ("站名,纬度,经度\nname,lat,lon", PLAIN),
    "merged above": ("站名,坐标,\n,纬度,经度", PLAIN),
    "pandas index": (",name,lat,lon", "{n}," + PLAIN),
    "pandas without names": ("0,1,2", PLAIN),
    "r row labels": ('"name","lat","lon"', '"{n}",' + PLAIN),
    "r table": ('"name" "lat" "lon"', '"{n}" "{name}" {lat} {lon}'),
    "no header": ("", PLAIN),
    "no header, longitude first": ("", "{lon},{lat},{name}"),
    "no header, numbers and heights": ("", "{n},5460{n},{name},{lat},{lon},{n}7.5"),
    "no header, title": ("My stations", PLAIN),
    "no header, spaced title": ("List of stations", "{name} {lat} {lon}"),
    "colon": ("", "{name}: {lat}, {lon}"),
    "chinese colon": ("", "{name}：{lon}，{lat}"),
    "space and comma": ("", "{name} {lon},{lat}"),
    "one cell": ("名称,经纬度", '{name},"{lon},{lat}"'),
    "one cell, tabs": ("name\tlocation", "{name}\t({lat}, {lon})"),
    "wkt": ("WKT,name", "POINT ({lon} {lat}),{name}"),
    "marks": ("name,lat,lon", "{name},{lat_d}°{lat_m}′N,{lon_d}°{lon_m}′E"),
    "unquoted seconds": ("name,lat,lon", "{name},{lat_d}°{lat_m}'00\"N,{lon_d}°{lon_m}'00\"E"),
    "marks with spaces": ("name lat lon", "{name} {lat_d}° {lat_m}' 00\" N {lon_d}° {lon_m}' 00\" E"),
    "chinese marks": ("", "{name} 东经{lon_d}度{lon_m}分 北纬{lat_d}度{lat_m}分"),
    "marks in one cell": ("name,coordinates", "{name},{lat_d}°{lat_m}′N {lon_d}°{lon_m}′E"),
    "packed": ("站名,纬度（度分）,经度（度分）", "{name},{lat_d}{lat_m:02},{lon_d}{lon_m:02}"),
    "packed seconds": ("", "5460{n} {name} {lat_d}{lat_m:02}00 {lon_d}{lon_m:02}00 {n}12"),
    "packed with letters": ("", "{name} {lat_d}{lat_m:02}N {lon_d}{lon_m:02}E"),
    "nmea": ("", "{name},{lat_d}{lat_m:02}.000,N,{lon_d}{lon_m:02}.000,E"),
    "headed degrees.minutes": ("站名,纬度(度.分),经度(度.分)", "{name},{lat_d}.{lat_m:02},{lon_d}.{lon_m:02}"),
    "own columns": ("name,lat_deg,lat_min,lon_deg,lon_min", "{name},{lat_d},{lat_m},{lon_d},{lon_m}"),
    "own columns, short": (
        "name,LatD,LatM,LatS,NS,LonD,LonM,LonS,EW",
        "{name},{lat_d},{lat_m},0,N,{lon_d},{lon_m},0,E",
    ),
    "own columns, chinese": ("站名,经度(度),经度(分),纬度度,纬度分", "{name},{lon_d},{lon_m},{lat_d},{lat_m}"),
    "own columns, bare": ("站名,纬度,分,秒,经度,分,秒", "{name},{lat_d},{lat_m},0,{lon_d},{lon_m},0"),
    "own columns, two rows": ("站名,纬度,,,经度,,\n,度,分,秒,度,分,秒", "{name},{lat_d},{lat_m},0,{lon_d},{lon_m},0"),
    "own columns, merged": ("name,lat,,lon,", "{name},{lat_d},{lat_m},{lon_d},{lon_m}"),
    "own columns, no header": ("", "{name} {lat_d} {lat_m} 00 {lon_d} {lon_m} 00 {n}5"),
    "own columns, spaces": ("name latitude longitude", "{name} {lat_d} {lat_m} 00 N {lon_d} {lon_m} 00 E"),
    "own columns, japanese": ("観測所名,緯度(度),緯度(分),経度(度),経度(分)", "{name},{lat_d},{lat_m},{lon_d},{lon_m}"),
    "decimal beside degrees.minutes": ("站名,纬度,经度,纬度(十进制),经度(十进制)", "{name},1.15,2.25,{lat},{lon}"),
    "one heading over both": ("序号,站名,经纬度,,海拔", "{n},{name},{lon},{lat},17"),
    "chinese sides in cells": ("站名,纬度,经度", "{name},北纬{lat_d}°{lat_m}′,东经{lon_d}°{lon_m}′"),
    "kept as text for excel": ("name,lat,lon", '="{name}",="{lat}",="{lon}"'),
    "labelled": ("", "站名：{name} 经度：{lon} 纬度：{lat}"),
    "labelled, a value to a line": ("stations:", "- name: {name}\n  lat: {lat}\n  lon: {lon}"),
    "notes that look like labels": ("lat: degrees north\nlon: degrees east\nname,lat,lon", PLAIN),
    "brackets": ("", "{name}（{lon}，{lat}）"),
    "tuples": ("", '("{name}", {lat}, {lon}),'),
    "empty units": ("name,lat,lon,height\n-,-,-,m", PLAIN + ",12"),
    "aligned": ("Station Name   Lat (deg)  Lon (deg)\n------------ -------- ------", "{name:<15}{lat:>8}{lon:>11}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_read_without_a_question_or_a_warning(form):
    imported = read(table(*FORMS[form]))
    assert places(imported) == NETWORK
    assert imported.problems == []


@pytest.mark.parametrize("separator", [";", "\t", " ", "|"])
@pytest.mark.parametrize("header", ["name lat lon", ""])
def test_decimal_commas(separator, header):
    text = table(header, "{name} {lat} {lon}").replace(".", ",").replace(" ", separator)
    assert places(read(text)) == NETWORK


def test_decimal_commas_in_quotes():
    assert places(read(table("name,lat,lon", '{name},"{lat}","{lon}"').replace(".", ","))) == NETWORK


def test_decimal_commas_that_split_the_cells_are_not_read_as_whole_degrees():
    assert "decimal commas" in refusal("name,lat,lon\nA,38,85,115,5\nB,40,8,114,9\n").message


def test_full_width_digits():
    wide = {code: code + 0xFEE0 for code in map(ord, "0123456789.,")}
    assert places(read(table("站名,纬度,经度", PLAIN, CHINESE).translate(wide))) == CHINESE


@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n", "\n\n", "\n,,\n"])
def test_line_endings_and_empty_rows(ending):
    assert places(read(table("name,lat,lon", PLAIN).replace("\n", ending))) == NETWORK


SPACED = [("Baoding North 2", 38.85, 115.5), ("Zhangjiakou", 40.8, 114.9), ("Tang Shan", 39.65, 118.15)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name lat lon", "{name} {lat} {lon}"),
        ("", "{name} {lat} {lon}"),
        ("", "5460{n} {name} {lat} {lon} 12"),
        ("lat lon name", "{lat} {lon} {name}"),
        ("", "{lat} {lon} {name}"),
        ("ID    STATION NAME      LAT     LON", "5460{n} {name:<17} {lat:<7} {lon}"),
        ("", "5460{n} {name:<17} {lat:7.3f} {lon:8.3f}"),
        ("", "{name}, {lat}, {lon}"),
        ("", "{name}\t{lat}\t{lon}"),
    ],
)
def test_names_with_spaces(header, row):
    assert places(read(table(header, row, SPACED))) == SPACED


def test_names_that_all_end_in_a_number():
    network = [(f"Site {n}", lat, lon) for n, (_, lat, lon) in enumerate(NETWORK, 1)]
    assert places(read(table("name lat lon", "{name} {lat} {lon}", network))) == network


def test_an_empty_cell_in_aligned_text_moves_no_other():
    imported = read(
        "name    alt     lat     lon  range_km\n"
        "A      45.5   38.85  115.50       300\n"
        "B             40.80  114.90       250\n"
        "C      12.5          118.15       200\n"
        "D      13.5   39.65  118.15\n"
    )
    assert places(imported) == [("A", 38.85, 115.5), ("B", 40.8, 114.9), ("D", 39.65, 118.15)]
    assert [station.get("range_km") for station in imported.stations] == [300, 250, None]
    assert problems(imported) == [(4, "missing_coordinate")]


def test_tabs_used_as_padding():
    text = "name\t\tlat\tlon\nBaoding\t\t38.85\t115.5\nZhangjiakou\t40.8\t114.9\nTangshan\t39.65\t118.15\n"
    assert places(read(text)) == NETWORK


def test_blocks_side_by_side_are_all_read():
    text = "站名,纬度,经度,站名,纬度,经度\n保定,38.85,115.5,唐山,39.65,118.15\n张家口,40.8,114.9,,,\n"
    assert places(read(text)) == CHINESE


def test_notes_and_repeated_headers_are_skipped_and_a_commented_station_is_reported():
    text = table("name,lat,lon", PLAIN) + "name,lat,lon\n# old\n#Xingtai,37.1,114.5\n注：2024年测量,,\n"
    imported = read(text)
    assert places(imported) == NETWORK
    assert problems(imported) == [(7, "commented_out")]


def test_a_second_table_in_another_order_is_not_read_under_the_first_header():
    imported = read("name,lat,lon\nA,48.1,11.6\nB,49.7,10.9\nname,lon,lat\nC,12.2,48.9\n")
    assert positions(imported) == [(48.1, 11.6), (49.7, 10.9)]
    assert problems(imported) == [(4, "second_table")]


def test_an_open_quote_costs_no_other_row():
    assert positions(read(table("name,lat,lon", '"' + PLAIN))) == [place[1:] for place in NETWORK]


def test_a_row_pushed_aside_by_a_comma_is_pointed_out():
    imported = read("name,alt,lat,lon\nA,10,48.1,11.6\nB, north,47,49.7,10.9\nC,12,48.9,12.2\n")
    assert (3, "extra_cells") in problems(imported)


@pytest.mark.parametrize("text", ["38.85, 115.5", "38.85 115.5", "115.5,38.85", "38°51′N 115°30′E", "38.85\t115.5"])
def test_one_pasted_position(text):
    assert places(read(text)) == [("S1", 38.85, 115.5)]


@pytest.mark.parametrize("text", ["115.5,38.85;114.9,40.8", "115.5,38.85 114.9,40.8", "(38.85, 115.5), (40.8, 114.9)"])
def test_several_positions_on_one_line(text):
    assert positions(read(text)) == [(38.85, 115.5), (40.8, 114.9)]


def test_a_station_in_each_column():
    assert places(read("站名,保定,张家口,唐山\n纬度,38.85,40.8,39.65\n经度,115.5,114.9,118.15\n")) == CHINESE


@pytest.mark.parametrize(
    "row", ["{name} {lat_d}{lat_m:02} {lon_d}{lon_m:02} 17", "{name} {lat_d} {lat_m} 0 {lon_d} {lon_m} 0"]
)
def test_names_with_spaces_before_whole_numbers(row):
    network = [("Baoding North", 38.85, 115.5), *SPACED[1:]]
    assert places(read(table("", row, network))) == network


def test_packed_numbers_with_spaces_for_thousands_and_a_row_of_totals():
    text = "Baoding;3 851;11 530\nZhangjiakou;4 048;11 454\nTangshan;3 939;11 809\nTotal;11 838;34 793"
    assert (places(read(text)), read(text).problems) == (NETWORK, [])


def test_a_table_in_a_code_fence():
    imported = read("```csv\n" + table("name,lat,lon", PLAIN) + "```\n")
    assert (places(imported), imported.problems) == (NETWORK, [])


def test_whole_degrees():
    assert positions(read("A,39,116\nB,40,117\nC,38,115\nD,39.5,116\n")) == [
        (39, 116),
        (40, 117),
        (38, 115),
        (39.5, 116),
    ]
    assert positions(read("A 39 116\nB 40.5 117.25\nC 38 115.5\n")) == [(39, 116), (40.5, 117.25), (38, 115.5)]


@pytest.mark.parametrize(
    "text",
    [
        "50136,漠河\n50137,北极村\n",
        "name,height\nA,12.5\nB,13.5\n",
        "name,temperature,rain\nA,12.5,100.5\nB,13.5,120.1\n",
        "name,lat,height\nA,38.85,112.55\nB,40.81,113.25\n",
        "name,lat,lon\nA,,\nB,,\n",
        "Dear colleague, the list follows tomorrow.",
    ],
)
def test_a_file_without_coordinates_is_refused_as_such(text):
    assert refusal(text).code == "no_coordinates"


@pytest.mark.parametrize("text", ["", " \n\n", "\ufeff", "name,lat,lon\n", ",,\n,,\n"])
def test_an_empty_file_is_refused_as_such(text):
    assert refusal(text).code == "empty"
