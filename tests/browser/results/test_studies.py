import re

import pytest
from playwright.sync_api import expect

from tests.browser.chromium import PHONE

MARKUP = "<img src=x onerror=alert(1)>"
CANDIDATES = f"name,lat,lon\n{MARKUP},40.9,116\nEast,39,118.4\nWest,39,113.6\nNear,39.1,116.1\nSouth,37.1,116.1"
QUICK = {"method": "bound", "thresholds_km": [1]}


@pytest.fixture
def studying(visitor, layout):
    """A visitor on the Studies tab of a plan with five stations."""
    visitor.open(f"/?evaluation={visitor.post('evaluations', layout | QUICK | {'name': 'Hebei'})['id']}")
    visitor.page.get_by_role("tab", name="Studies").click()
    return visitor


def rows_of(page, label):
    return page.get_by_role("table", name=label, exact=True).locator("tbody tr:not(.under):not(.choices tr)")


def test_best_sites_are_chosen_from_a_file_outside_a_drawn_area_and_copied(studying, new_visitor):
    page = studying.page
    studying.allow_failed_requests(400)
    studying.press("Start the study")
    expect(page.get_by_role("group", name="Candidate sites")).to_contain_text("Say where stations may go")
    studying.press("Import candidate sites")
    page.locator("textarea").fill(CANDIDATES)
    studying.press("Read the pasted text")
    studying.press("Accept")
    studying.press("Draw an excluded area")
    for corner in ([36.8, 115], [36.8, 117], [37.8, 116]):
        # Leaflet.draw ignores a corner that comes within 50 ms of the last.
        studying.on_map(f"new Promise(done => setTimeout(done, 80, map.panTo({corner}, {{animate: false}}) && 0))")
        page.locator("#map").press("Enter")
    studying.press("Finish")
    expect(page.locator("#map .excluded")).to_have_count(1)
    studying.enter("Stations to add", "5")
    studying.press("Start the study")
    expect(page.get_by_role("group", name="Candidate sites")).to_contain_text("Only 4 of the 5 candidates")
    studying.assert_accessible()

    studying.enter("Stations to add", "3")
    studying.reload()
    page.get_by_role("tab", name="Studies").click()
    studying.press_to_leave("Start the study")
    sites = rows_of(page, "New stations, in the order to build them")
    names = [re.sub(r"^\d\. ", "", name) for name in sites.locator("button").all_inner_texts()]
    assert sorted(names) == [MARKUP, "East", "West"]
    expect(page.locator(".station.added")).to_have_count(3)
    expect(page.locator(".chart .series").first.locator("circle")).to_have_count(4)
    expect(page.locator("[data-warning=candidates_skipped]")).to_contain_text("1 in an excluded area")
    studying.assert_accessible()
    studying.press("Before")
    expect(page.locator("#map[data-map=before] .station")).to_have_count(5)

    colleague = new_visitor()
    colleague.open(page.url)
    expect(colleague.page.locator("#map")).to_have_attribute("data-map", "before")
    colleague.page.get_by_role("link", name="Copy to my workspace").click()
    expect(colleague.page.locator("#station-count")).to_have_text("8")
    page.get_by_role("link", name="Compare before and after").click()
    expect(page.locator(".map[data-shows=result]")).to_have_count(2)


def test_outages_are_ranked_on_the_worst_case_map_and_listed_as_saved_work(studying):
    page = studying.page
    studying.press("Outages")
    studying.press_to_leave("Start the study")
    expect(page.locator("#map[data-map=worst][data-shows=result] .loss")).to_have_count(5)
    left = rows_of(page, "Loss with each station down").locator("td:nth-of-type(1) span").all_inner_texts()[1:]
    left_km2 = [float(re.sub("[^0-9.]", "", text)) for text in left]
    assert left_km2 == sorted(left_km2)
    first = rows_of(page, "Loss with each station down").locator("button").first
    first.press("Enter")
    expect(page.locator(".station.selected")).to_have_attribute("title", first.inner_text().removeprefix("1. "))
    expect(page.locator("#map[data-map^=down][data-shows=result] .station.off.selected")).to_have_count(1)
    expect(page.locator(".map-caption")).to_contain_text(left[0])
    studying.press("Download")
    with page.expect_download() as started:
        page.locator("dialog .choice", has_text="CSV").click()
    assert len(started.value.path().read_text("utf-8-sig").splitlines()) == 7
    studying.press("Close")
    studying.click_map(39.3, 116.4)
    expect(page.locator(".point-card")).to_contain_text("Stations in range4")
    studying.assert_accessible()
    studying.open("/saved/")
    expect(page.locator("#studies a")).to_have_text(["Hebei · Outages"])


def test_baselines_give_a_chart_and_a_table_also_in_chinese_on_a_phone(studying, new_visitor):
    page = studying.page
    studying.press("Baselines")
    studying.enter("Baselines to try", "100, fifty")
    studying.press("Start the study")
    expect(page.get_by_label("Baselines to try")).to_be_focused()
    expect(page.get_by_label("Baselines to try")).to_have_attribute("aria-invalid", "true")
    studying.enter("Baselines to try", "100，50")
    studying.press_to_leave("Start the study")
    rows = studying.get(f"studies/{studying.path.split('/')[2]}/")["result"]["rows"]
    radii = [f"{row['coverage'][0]['equivalent_radius_km']:.1f} km" for row in reversed(rows)]
    expect(rows_of(page, "Error under 1 km").locator("td:nth-of-type(2)")).to_have_text(radii)

    phone = new_visitor(viewport=PHONE, locale="zh-CN")
    phone.open(studying.path)
    expect(phone.page.get_by_role("img", name="覆盖范围随基线的变化").locator("circle")).to_have_count(2)
    phone.assert_fits_the_screen()
    phone.assert_accessible()


def test_a_long_study_shows_its_progress_and_can_be_cancelled(visitor, layout):
    body = {"kind": "outage", "stations": layout["stations"], "settings": {"method": "weighted", "trials": 50_000}}
    visitor.page.goto(f"/s/{visitor.post('studies', body)['id']}/")
    expect(visitor.page.locator(".progress")).to_contain_text("Computing…")
    expect(visitor.page.locator(".station")).to_have_count(5)
    visitor.press("Cancel")
    expect(visitor.page.locator(".callout.error")).to_have_text("This job was cancelled before it finished.")
