import re

from playwright.sync_api import expect


def evaluated_settings(visitor):
    with visitor.page.expect_response("**/evaluations/?*") as created:
        visitor.evaluate()
    return created.value.json()["settings"]


def test_starting_points_and_folded_settings_reach_the_server(planner):
    page = planner.page
    page.click("#settings-tab")
    expect(planner.button("Paper (2009)")).to_have_attribute("aria-pressed", "true")
    expect(page.get_by_label("Trials")).to_be_hidden()

    planner.press("Operational network")
    expect(page.get_by_label("Range", exact=True)).to_have_value("300")
    page.locator("summary", has_text="Advanced").click()
    planner.enter("Trials", "５０")
    planner.enter("Error thresholds", "0.5，2")
    page.locator("summary", has_text="Detection efficiency").click()
    page.get_by_label("Allow for weak strokes going unheard").check()
    expect(page.locator("#settings-panel")).to_contain_text("assumptions, not measurements")
    expect(page.get_by_label("Median peak current")).to_have_value("15")
    expect(planner.button("Operational network")).to_have_attribute("aria-pressed", "false")
    planner.wait_for("preview")
    planner.assert_accessible()

    settings = evaluated_settings(planner)
    assert (settings["method"], settings["bearing_error_deg"], settings["trials"]) == ("weighted", 0.5, 50)
    assert (settings["thresholds_km"], settings["detection"]["median_ka"]) == ([0.5, 2], 15)
    expect(page.locator("#figures")).to_contain_text("assumptions, not measurements")
    expect(page.locator("#figures")).to_contain_text("detection efficiency at least 80%")


def test_errors_appear_beside_their_field_and_on_the_right_row(planner):
    page = planner.page
    planner.allow_failed_requests(400)
    rows = page.locator("table.stations tbody")
    page.get_by_label("S1 is switched on").uncheck()
    page.get_by_label("Per-station values").check()
    # Only the server knows that this is wrong, and it counts S4 as its third station.
    planner.enter("S4: Bearing error", "1")
    expect(rows.nth(3)).to_contain_text("The linear method uses times alone")
    expect(page.locator("[aria-invalid=true]")).to_have_attribute("aria-label", "S4: Bearing error")
    planner.enter("S4: Bearing error", "")

    planner.enter("S5: Latitude", "north")
    expect(rows.nth(4)).to_contain_text("Enter a latitude")
    page.click("#settings-tab")
    page.click("#evaluate")
    expect(page.get_by_label("S5: Latitude")).to_be_focused()
    planner.assert_accessible()
    planner.enter("S5: Latitude", "38.1")

    page.click("#settings-tab")
    planner.enter("Timing error", "-2")
    field = page.locator(".field", has_text="Timing error")
    expect(field).to_contain_text("Enter a number from 0.001 to 1,000.")
    planner.enter("Timing error", "")
    expect(field.locator("input")).to_have_value("1")
    planner.wait_for("preview")


def test_a_drawn_region_gets_its_share(planner):
    page, corners = planner.page, [(38, 114), (38, 118), (40.5, 118), (41, 116), (40.5, 114)]
    planner.press("Add stations")
    planner.press("Draw region")
    for count, corner in enumerate(corners, start=1):
        # Leaflet.draw ignores a corner that comes within 50 ms of the last.
        page.evaluate("new Promise(resolve => setTimeout(resolve, 80))")
        page.mouse.move(*planner.pixel(*corner), steps=2)
        planner.click_map(*corner)
        expect(page.locator(".leaflet-editing-icon")).to_have_count(count)
    planner.click_map(*corners[0])
    expect(page.locator("#map .region")).to_have_count(1)

    ring = evaluated_settings(planner)["region"]["coordinates"][0]
    assert len(ring) == 6
    for lat, lon in corners:
        assert planner.near(lon, lat) in ring
    expect(page.locator(".coverage").last).to_contain_text("100.0%of the region")
    assert len(planner.stations()) == 5


def test_a_long_job_shows_progress_survives_a_reload_and_can_be_cancelled(planner):
    page = planner.page
    page.click("#settings-tab")
    planner.press("Operational network")
    page.locator("summary", has_text="Advanced").click()
    planner.enter("Trials", "100,000")
    with page.expect_response("**/evaluations/?*") as created:
        page.click("#evaluate")
    job = created.value.json()["id"]
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#plan-progress")).to_contain_text(re.compile(r"about [\d.]+ \w+ left"))
    planner.reload()
    planner.press("Cancel")
    expect(page.get_by_role("progressbar")).to_be_hidden()
    assert planner.get(f"evaluations/{job}/")["status"] == "cancelled"
    planner.wait_for("preview")
