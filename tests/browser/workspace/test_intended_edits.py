"""Edits go where they were meant, and nothing is dropped unasked."""

import json

from playwright.sync_api import expect

from tests.browser.workspace.test_projects import saved_project

SQUARE = {"type": "Polygon", "coordinates": [[[115, 38], [117, 38], [117, 40], [115, 40], [115, 38]]]}


def plans(visitor):
    return saved_project(visitor)["plans"]


def accept_pasted(visitor, text, button="Accept"):
    visitor.page.locator("#results").focus()
    visitor.paste(text)
    visitor.press(button)


def test_an_edit_begun_in_one_plan_ends_there_and_removals_are_undone_one_by_one(planner):
    page = planner.page
    accept_pasted(planner, json.dumps(SQUARE))
    planner.press("Duplicate and change")
    page.click("#region-tab")
    planner.press("Edit")
    page.locator(".leaflet-editing-icon").first.click()
    planner.press("Plan A")
    planner.press("Finish")
    expect(page.locator("#notices")).to_contain_text("The change went to Plan B")
    assert [len(plan["settings"]["region"]["coordinates"][0]) for plan in plans(planner)] == [5, 4]

    page.click("#stations-tab")
    planner.button("Delete S2").dblclick()
    assert [name for name, *_ in planner.stations()] == ["S1", "S3", "S4", "S5"]
    planner.press("Plan B")
    planner.button("Remove this plan").dblclick()
    page.locator("#notices").evaluate("notices => { window.undo = notices.querySelector('button') }")
    planner.enter("S1: Name", "Edited since")
    page.evaluate("undo.click()")
    assert [(plan["name"], plan["stations"][0]["name"]) for plan in plans(planner)] == [
        ("Plan A", "Edited since"),
        ("Plan B", "S1"),
    ]


def test_a_second_tab_leaves_the_history_and_undo_leaves_that_tabs_work(planner):
    planner.enter("S1: Name", "First tab")
    other = planner.context.new_page()
    other.goto("/")
    other.get_by_label("First tab: Name").wait_for()
    other.get_by_label("S2: Name").fill("Second tab")
    other.keyboard.press("Enter")
    expect(planner.page.get_by_label("Second tab: Name")).to_be_visible()
    planner.press("Undo")
    assert [name for name, *_ in planner.stations()[:2]] == ["S1", "Second tab"]


def test_what_was_set_by_hand_outlives_a_new_region_target_and_station_list(planner):
    page = planner.page
    page.click("#settings-tab")
    page.locator("summary", has_text="Grid").click()
    planner.enter("South", "36")
    planner.enter("Error thresholds", "1, 0.3, 2")
    page.select_option("#target-error", "2")
    page.select_option("#target-error", "0.5")
    accept_pasted(planner, json.dumps(SQUARE))
    [settings] = [plan["settings"] for plan in plans(planner)]
    assert (settings["grid"]["south"], settings["thresholds_km"]) == (36, [0.5, 1, 0.3])

    # The sweep is centred on the region, wherever the map is.
    planner.on_map("void map.setView([20, 100], 5, {animate: false})")
    page.click("#studies-tab")
    planner.press("Baselines")
    planner.enter("Baselines to try", "50")
    planner.press_to_leave("Start the study")
    assert planner.get(f"studies/{planner.path.split('/')[2]}/")["request"]["centre"] == {"lat": 39, "lon": 116}

    planner.open("/")
    accept_pasted(planner, "name,lat,lon\nA,-1,36\nB,-2,37\nC,0,38\nD,-3,39", "Replace my stations")
    expect(page.locator("#questions")).to_contain_text("lie outside the region")
    planner.press("No region")
    assert plans(planner)[0]["settings"]["region"] is None


def test_long_lists_are_filtered_joined_and_pasted_into_as_meant(visitor):
    page, rows = visitor.page, [f"{'NS'[n % 2]}{n},{30 + n // 8},{110 + n % 8},0.5" for n in range(64)]
    visitor.open("/")
    accept_pasted(visitor, "\n".join(["name,lat,lon,timing_error_us", *rows[:60]]))
    overlapping = "\n".join(["name,lat,lon,timing_error_us", *rows[53:]])
    accept_pasted(visitor, overlapping, "Add to my stations")
    visitor.press("Add them all")
    page.get_by_role("button", name="Next page").click()
    expect(page.locator("td.field-error", has_text="is at the same place")).to_have_count(7)
    visitor.press("Undo")
    accept_pasted(visitor, overlapping, "Add to my stations")
    expect(page.locator("dialog h2")).to_have_text("7 stations are already here")
    visitor.press("Add only the new ones")
    expect(page.locator("#station-count")).to_have_text("64")

    page.get_by_label("Find by name").fill("S")
    visitor.press("All off")
    expect(page.locator("#station-count")).to_have_text("32/64")
    page.get_by_label("S1: Latitude").focus()
    visitor.paste("北纬30度30分\t111.25\r\n")
    assert visitor.stations()[0] == ("S1", "30.5", "111.25")
    expect(page.locator("dialog")).to_have_count(0)
    visitor.reload()
    expect(page.get_by_label("N0: Timing error")).to_have_value("0.5")


def test_a_failed_request_can_be_sent_again(planner):
    page = planner.page
    planner.allow_failed_requests(500)

    def fail_once(pattern):
        page.route(pattern, lambda route: route.fulfill(status=500), times=1)

    fail_once("**/point/*")
    planner.click_map(39.5, 116.5)
    planner.press("Try again")
    expect(page.locator(".point-card")).to_be_visible()
    fail_once("**/preview/*")
    planner.enter("S1: Latitude", "39.2")
    planner.press("Try again")
    planner.wait_for("preview")
    fail_once("**/evaluations/?*")
    page.click("#evaluate")
    page.locator("#notices").get_by_role("button", name="Try again").click()
    planner.wait_for("result")
