"""The recordings page, from two dropped files to a plan with the measured values."""

import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.storms import scatter, simulate
from locator.strokes.times import to_iso
from tests.locator.strokes.arrays import ARRAY, record, sources
from tests.locator.strokes.recordings import CENTRE, SHARED, with_offsets

STATIONS = "name,lat,lon\n" + "".join(f"{one.name},{one.lat},{one.lon}\n" for one in SHARED)
WITH_IDLE = "name,lat,lon,active\n" + "".join(f"{s.name},{s.lat},{s.lon},{int(s.name != 'S7')}\n" for s in SHARED)
WITH_IDLE += "Silent,39.5,116.5,1\n"
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


@pytest.fixture(scope="module")
def storm():
    """Forty strokes with 3 µs of noise, and some strays. The third station is 60 µs late."""
    true = with_offsets(SHARED, [60 * (number == 2) for number in range(len(SHARED))])
    return simulate(true, scatter(CENTRE, 200, 40), timing_error_us=3, strays=0.02, gap_us=1e6)


def pulses_of(storm):
    return "".join(f"{one.station},{to_iso(one.time_ns)}\n" for one in storm.pulses)


def downloaded(visitor, label):
    visitor.press("Download")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("dialog").get_by_text(label, exact=True).click()
    visitor.page.keyboard.press("Escape")
    return list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))


def test_dropped_files_show_the_strokes_and_the_bad_clock_and_make_a_plan(visitor, new_visitor, storm):
    page = visitor.page
    visitor.open("/saved/")
    page.get_by_role("link", name="Recordings").click()
    page.wait_for_selector("body[data-ready] .recordings")
    page.evaluate(DROP, {"各测站脉冲.csv": pulses_of(storm), "network.csv": WITH_IDLE})
    expect(page.locator(".totals strong").first).to_have_text("40")
    first = page.get_by_role("table", name="Stations").locator("tbody tr").first
    expect(first.locator("th")).to_have_text("S3check")
    assert float(first.locator("td").first.inner_text().split()[0]) == pytest.approx(60, abs=2)
    expect(
        page.get_by_role("img", name="Residuals against distance").locator(".series").last.locator("circle")
    ).to_have_count(40)
    expect(page.get_by_text("11 pulses", exact=False).first).to_be_visible()
    visitor.assert_accessible()

    visitor.click_map(storm.lats[0], storm.lons[0])
    expect(page.locator(".leaflet-popup")).to_contain_text("08:00:00.12")
    page.get_by_label("End time").fill("500")
    expect(page.locator("#timeline")).to_contain_text("20 strokes on the map")

    assert len(downloaded(visitor, "Strokes")) == 40
    clocks = {row["name"]: row for row in downloaded(visitor, "Clocks")}
    assert float(clocks["S3"]["time_offset_us"]) == pytest.approx(60, abs=2)
    assert (clocks["S3"]["suspect"], clocks["Silent"]["timing_error_us"]) == ("true", "")

    link = visitor.path
    colleague = new_visitor()
    colleague.open(link)
    colleague.page.get_by_role("button", name="简体中文").click()
    expect(colleague.page.locator(".totals")).to_contain_text("40次闪电已定位")
    colleague.page.get_by_label("校准时钟").uncheck()
    expect(colleague.page.locator("[data-code=timing_error_too_small]")).to_be_visible()
    assert colleague.path != link

    visitor.open("/saved/")
    page.get_by_role("link", name="各测站脉冲.csv").click()
    page.get_by_role("link", name="Plan with these values").click()
    # Twelve sites, of which one is inactive, and a station that recorded nothing.
    expect(page.locator("#station-count")).to_have_text("11/13")
    visitor.wait_for("preview")


def test_rows_that_were_not_read_count_as_unused(visitor, storm):
    page, pulses = visitor.page, pulses_of(storm).splitlines(keepends=True)
    visitor.open("/recordings/")
    page.evaluate(DROP, {"pulses.csv": "".join("X" + row for row in pulses), "network.csv": STATIONS})
    expect(page.get_by_role("alert")).to_contain_text("No row of this file could be read")
    expect(page.locator(".totals")).to_have_count(0)
    page.evaluate(DROP, {"pulses.csv": "".join([*pulses, *("X" + row for row in pulses)])})
    expect(page.locator(".totals")).to_contain_text(f"{len(pulses)}rows not read")
    assert 45 < float(page.locator(".totals strong").nth(1).inner_text().strip("% \u00a0\u202f")) <= 50


def test_a_mapping_arrays_sources_get_their_altitudes(visitor):
    page, places = visitor.page, sources(CENTRE, 30, 40)
    stations = "name,lat,lon,altitude_m\n" + "".join(f"{s.name},{s.lat},{s.lon},{s.altitude_m}\n" for s in ARRAY)
    pulses = "".join(f"{one.station},{to_iso(one.time_ns)}\n" for one in record(ARRAY, places)[0])
    visitor.open("/recordings/")
    page.get_by_label("Find altitudes too (3-D)").check()
    page.evaluate(DROP, {"flash.csv": pulses, "stations.csv": stations})
    expect(page.locator(".totals strong").first).to_have_text("40")
    expect(page.get_by_text("08:00:00.162", exact=True)).to_be_visible()
    rows = downloaded(visitor, "Strokes")
    assert [float(row["altitude_km"]) for row in rows] == pytest.approx(places[:, 2], abs=0.3)


def test_a_refused_file_is_explained_in_chinese_on_a_phone_and_another_can_follow(new_visitor, storm):
    visitor = new_visitor(locale="zh-CN", viewport={"width": 380, "height": 740})
    visitor.allow_failed_requests(400)
    visitor.open("/recordings/")

    def choose(label, text):
        file = {"name": "<b>.csv", "mimeType": "text/csv", "buffer": text.encode()}
        visitor.page.locator(f"input[type=file][aria-label={label}]").set_input_files(file)

    choose("脉冲", "S1,2024-07-01T08:00:00.100Z\nS2,2024-07-01T08:00:00.100Z\n")
    choose("测站", STATIONS)
    expect(visitor.page.get_by_role("alert")).to_contain_text("毫秒")
    choose("脉冲", pulses_of(storm))
    expect(visitor.page.locator(".totals")).to_contain_text("40次闪电已定位")
    expect(visitor.page.locator(".files")).to_contain_text("<b>.csv · 14 个测站")
    visitor.assert_fits_the_screen()
