"""The kind of network, the target, key places and neighbours' stations."""

from playwright.sync_api import expect

REGION = '{"type": "Polygon", "coordinates": [[[114, 37.5], [118, 37.5], [118, 40.5], [114, 40.5], [114, 37.5]]]}'
KIND = "Which kind of network is this?"


def place_five(visitor):
    visitor.open("/")
    visitor.press("Layouts")
    visitor.page.click("[data-layout=rectangle5]")
    visitor.wait_for("preview")


def test_no_region_is_evaluated_and_no_study_started_before_the_kind_is_chosen(visitor):
    page, question = visitor.page, visitor.page.get_by_role("group", name=KIND)
    place_five(visitor)
    expect(question).to_have_count(0)
    page.click("#studies-tab")
    visitor.press("Start the study")
    expect(question.get_by_role("button").first).to_be_focused()
    assert visitor.get("studies/")["count"] == 0

    visitor.reload()
    visitor.paste(REGION)
    visitor.press("Accept")
    visitor.wait_for("nothing")
    page.click("#evaluate")
    expect(question.get_by_role("button").first).to_be_focused()
    assert visitor.get("evaluations/")["count"] == 0
    question.get_by_role("button", name="Real network").click()
    visitor.wait_for("preview")
    expect(page.locator(".coverage h3")).to_have_text("Median error under 500 m, detection efficiency at least 80%")
    expect(page.locator(".coverage")).to_contain_text("Fails on efficiency alone")
    expect(page.locator("#map")).to_have_attribute("data-layer", "shortfall")
    expect(page.locator("#legend")).to_contain_text("Efficiency too low")

    page.get_by_label("Target efficiency").select_option("0")
    expect(page.locator(".coverage h3")).to_have_text("Median error under 500 m")
    expect(page.locator("#map")).to_have_attribute("data-layer", "median_error_km")


def test_key_places_and_neighbours_are_drawn_judged_and_kept(planner):
    page = planner.page
    page.click("#region-tab")
    planner.press("Point")
    planner.click_map(39.3, 116.3)
    planner.enter("Name of key place 1", "<b>Airport")
    planner.press("Line")
    planner.click_map(39.5, 116.5)
    expect(page.locator(".leaflet-editing-icon")).to_have_count(1)
    # Leaflet.draw takes no corner for a moment after the last.
    page.wait_for_timeout(100)
    planner.click_map(41.8, 118.8)
    planner.press("Finish")
    planner.press("From a file")
    page.locator("dialog textarea").fill("name,lat,lon\nTown,38.8,115.8")
    planner.press("Read the pasted text")
    planner.press("Accept")
    planner.marker("S2").click()
    planner.press("Mark as a neighbour's")
    planner.evaluate()
    planner.reload()
    planner.wait_for("result")

    rows = page.locator("table[data-key=key_places] tbody tr")
    expect(rows).to_contain_text(["Place 2Fail", "<b>AirportPass", "TownPass"])
    expect(page.locator(".key-place-name")).to_have_text(["<b>Airport", "Place 2", "Town"])
    expect(page.locator(".station.neighbour")).to_have_attribute("title", "S2")
    expect(page.locator(".basis")).to_contain_text("4 own and 1 of neighbours")
    page.click("#stations-tab")
    page.check("#per-station-values")
    planner.assert_accessible()
    page.get_by_label("S2 is a neighbour's").uncheck()
    expect(page.locator(".station.neighbour")).to_have_count(0)


def test_a_result_that_an_edit_has_outdated_says_so_until_the_preview_comes(planner):
    page, held = planner.page, []
    page.route("**/preview/*", lambda route: held.append(route))
    with page.expect_request("**/preview/*"):
        page.get_by_label("Target error").select_option("0.5")
    expect(page.locator("#figures h2").first).to_have_text("Out of date: updating…")
    expect(page.locator(".leaflet-bands-pane > svg")).to_have_css("opacity", "0.4")
    held.pop().continue_()
    planner.wait_for("preview")
    expect(page.locator(".leaflet-bands-pane > svg")).to_have_css("opacity", "1")
