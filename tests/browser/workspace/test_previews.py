from playwright.sync_api import expect

from tests.browser.visitor import centre_of


def test_contours_and_radii_follow_a_drag_as_a_visible_preview(planner):
    page, before_km = planner.page, planner.radius_km()
    expect(page.locator("#preview-flag")).to_be_hidden()
    line = page.locator("#map .threshold-line").first.get_attribute("d")

    page.mouse.move(*centre_of(planner.marker("S3")))
    page.mouse.down()
    page.mouse.move(*planner.pixel(40.6, 118.2), steps=6)
    page.wait_for_function("document.querySelectorAll('[name=lat]')[2].value > 40.5")
    planner.wait_for("preview")
    expect(page.locator("#preview-flag")).to_be_visible()
    expect(planner.button("Share")).to_have_count(0)
    assert planner.radius_km() > before_km + 5
    assert page.locator("#map .threshold-line").first.get_attribute("d") != line
    page.mouse.up()

    assert len(planner.stations()) == 5
    planner.press("Undo")
    planner.wait_for("result")
    assert planner.radius_km() == before_km


def test_a_late_preview_overwrites_neither_a_result_nor_a_newer_edit(planner):
    page, held = planner.page, []
    page.route("**/preview/*", lambda route: held.append(route))

    def answer_held():
        route = held.pop(0)
        with page.expect_event("requestfinished", lambda request: request == route.request):
            route.continue_()

    with page.expect_request("**/preview/*"):
        planner.enter("S1: Latitude", "39.4")
    planner.evaluate()
    result_km = planner.radius_km()
    answer_held()
    page.evaluate("new Promise(resolve => setTimeout(resolve, 100))")
    planner.wait_for("result")
    assert planner.radius_km() == result_km

    page.click("#settings-tab")
    with page.expect_request("**/preview/*"):
        planner.enter("Timing error", "5")
    planner.enter("Timing error", "3")
    planner.enter("Timing error", "0.5")
    with page.expect_request("**/preview/*") as newest:
        answer_held()
    assert newest.value.post_data_json["timing_error_us"] == 0.5
    expect(page.locator("#results")).to_have_attribute("aria-busy", "true")
    answer_held()
    planner.wait_for("preview")
    assert planner.radius_km() > result_km
