import pytest
from playwright.sync_api import expect

from tests.browser.visitor import centre_of


def test_one_click_leads_from_the_empty_page_to_the_papers_result(planner):
    assert planner.radius_km(1) == pytest.approx(154.36, rel=0.025)
    expect(planner.page.locator(".coverage").first).to_contain_text("154.36 km")
    expect(planner.page.locator("#map .station")).to_have_count(5)
    assert planner.page.locator("#map .band").count() > 4


def test_clicks_add_stations_until_there_is_a_preview(visitor):
    visitor.open("/")
    places = [(34, 108), (34, 112), (31, 112), (31.5, 107)]
    for place in places[:3]:
        visitor.click_map(*place)
    expect(visitor.page.locator("#figures")).to_have_text("Add 1 more station to see the errors.")
    visitor.click_map(*places[3])
    visitor.wait_for("preview")
    for (_, lat, lon), place in zip(visitor.stations(), places, strict=True):
        assert (float(lat), float(lon)) == visitor.near(*place)


def test_the_table_and_the_map_keep_in_step_and_every_edit_can_be_undone(planner):
    page, before = planner.page, planner.stations()
    planner.enter("S1: Latitude", "39°30′N")
    assert planner.stations()[0] == ("S1", "39.5", "116")
    assert centre_of(planner.marker("S1")) == pytest.approx(planner.pixel(39.5, 116), abs=1.5)

    planner.marker("S2").click()
    expect(page.locator("tbody.selected [name=name]")).to_have_value("S2")
    planner.press("Switch off")
    expect(page.get_by_label("S2 is switched on")).not_to_be_checked()
    expect(page.locator("#map .station.off")).to_have_count(1)
    planner.press("Delete S3")
    expect(planner.marker("S3")).to_have_count(0)

    for _ in range(3):
        planner.press("Undo")
    assert planner.stations() == before
    planner.wait_for("result")
    page.keyboard.press("Control+Shift+Z")
    assert planner.stations()[0][1] == "39.5"

    width = page.get_by_label("S1: Name").bounding_box()["width"]
    planner.enter("S1: Longitude", "11.6°x")
    expect(page.get_by_label("S1: Longitude")).to_have_attribute("aria-invalid", "true")
    assert page.get_by_label("S1: Name").bounding_box()["width"] == width
    planner.enter("S1: Longitude", "11.6")
    expect(page.locator("#figures [data-warning=far_station] + .coverage")).to_be_visible()


def test_a_shape_and_a_preset_are_placed_at_any_centre(visitor):
    page = visitor.page
    visitor.open("/")
    visitor.press("Layouts")
    expect(page.locator("[data-layout=star5]")).to_contain_text("shape inferred")
    expect(page.locator("[data-layout=star5]")).to_contain_text("91.31 km / 337.94 km")
    visitor.press("Regular shapes")
    page.locator("dialog").get_by_label("Shape", exact=True).select_option("polygon_centre")
    for label, text in {"Centre latitude": "-33.5", "Centre longitude": "151", "Sides": "7", "Baseline": "-1"}.items():
        visitor.enter(label, text)
    visitor.allow_failed_requests(400)
    visitor.press("Place the stations")
    expect(page.locator("dialog").get_by_label("Baseline")).to_have_attribute("aria-invalid", "true")
    visitor.enter("Baseline", "80")
    visitor.press("Place the stations")
    visitor.wait_for("preview")
    assert visitor.stations()[7:] == [("S8", "-33.5", "151")]
    expect(page.locator("#map .station-name:visible")).to_have_count(8)

    visitor.press("Layouts")
    page.get_by_label("Place at another centre").check()
    visitor.enter("Centre latitude", "30")
    visitor.enter("Centre longitude", "114")
    page.click("[data-layout=rectangle5]")
    expect(page.locator("#map .station")).to_have_count(5)
    visitor.wait_for("preview")
    assert visitor.stations()[0] == ("S1", "30", "114")
    assert visitor.radius_km(1) == pytest.approx(153, rel=0.05)
    expect(page.locator("#figures")).not_to_contain_text("Published")


def test_a_network_across_180_is_drawn_in_one_piece(visitor):
    visitor.open("/")
    visitor.press("Layouts")
    visitor.press("Regular shapes")
    visitor.enter("Centre latitude", "-17")
    visitor.enter("Centre longitude", "179.8")
    visitor.press("Place the stations")
    visitor.wait_for("preview")
    visitor.click_map(-17, 182)
    assert tuple(map(float, visitor.stations()[-1][1:])) == visitor.near(-17, -178)
    visitor.evaluate()

    for marker in visitor.page.locator("#map .station").all():
        expect(marker).to_be_in_viewport()
    line = visitor.page.locator("#map .threshold-line").first.bounding_box()
    assert line["x"] < visitor.pixel(-17, 179)[0] < visitor.pixel(-17, 181)[0] < line["x"] + line["width"]
    visitor.click_map(-17.3, 180.3)
    expect(visitor.page.locator(".point-card")).to_contain_text("°S 179.")
    expect(visitor.page.locator(".point-card")).to_contain_text("°W")


def test_hundreds_of_stations_are_paged_and_found(visitor):
    page = visitor.page
    rows = [f"N{n},{25 + n // 20 * 0.5 + n % 3 * 0.05},{105 + n % 20 * 0.5}" for n in range(400)]
    visitor.open("/")
    page.click("#settings-tab")
    visitor.enter("Range", "100")
    page.click("#stations-tab")
    visitor.paste("\n".join(["name,lat,lon", *rows]))
    visitor.press("Accept")
    visitor.wait_for("preview")
    expect(page.locator("#map .station")).to_have_count(400)
    assert len(visitor.stations()) == 50

    visitor.marker("N333").dispatch_event("click")
    expect(page.locator("tbody.selected [name=name]")).to_have_value("N333")
    page.get_by_label("Find by name").fill("n39")
    assert len(visitor.stations()) == 11


def test_a_plan_is_made_and_read_by_keyboard_alone(visitor):
    page = visitor.page
    visitor.open("/")
    page.focus("#try-example")
    page.keyboard.press("Enter")
    visitor.wait_for("result")
    page.focus("#map")
    page.keyboard.press("Enter")
    expect(page.locator(".point-card")).to_contain_text("mean error")
    page.keyboard.press("Escape")
    expect(page.locator(".point-card")).to_have_count(0)

    page.keyboard.press("Tab")
    expect(visitor.marker("S1")).to_be_focused()
    page.keyboard.press("Shift+ArrowUp")
    assert float(visitor.stations()[0][1]) > 39.1
    page.keyboard.press("Delete")
    assert len(visitor.stations()) == 4
    page.keyboard.press("Control+Z")
    assert len(visitor.stations()) == 5

    page.focus("#stations-tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#settings-panel")).to_be_visible()


def test_a_name_goes_where_it_covers_no_station_and_no_other_name(visitor):
    visitor.open("/")
    sides = visitor.page.evaluate(
        """async () => {
            const { placeNames } = await import("/static/frontend/js/map/station_names.js");
            const points = [[0, 0], [100, 0], [200, 0], [100, 50]].map(([x, y]) => L.point(x, y));
            return placeNames(points, Array(4).fill("A name that reaches the next")).map(({ side }) => side);
        }"""
    )
    assert sides == ["left", None, "right", "right"]


def test_the_first_screen_offers_only_the_ways_to_begin(visitor):
    later = [visitor.button(name) for name in ("Evaluate", "Compare", "Save to server", "Undo")]
    visitor.open("/")
    for name in ("Try an example", "Import or paste", "Open project"):
        expect(visitor.button(name)).to_be_visible()
    assert not any(button.is_visible() for button in later)
    visitor.click_map(34, 108)
    for button in later:
        expect(button).to_be_visible()
