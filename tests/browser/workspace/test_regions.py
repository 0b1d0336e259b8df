import json

import pytest
import shapely
from playwright.sync_api import expect

from tests.browser.visitor import centre_of
from tests.browser.workspace.test_settings import evaluated_settings


def box_named(name, west, east):
    geometry = shapely.geometry.mapping(shapely.box(west, 38, east, 40))
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def drag(planner, start, end):
    planner.page.mouse.move(*planner.pixel(*start))
    planner.page.mouse.down()
    planner.page.mouse.move(*planner.pixel(*end), steps=3)
    planner.page.mouse.up()


def test_a_place_is_gone_to_by_keyboard_or_made_the_region_with_light_previews(planner):
    page = planner.page
    planner.enter("Find a place", "Wuhan")
    expect(page.locator(".places button").first).to_be_focused()
    planner.assert_accessible()
    page.keyboard.press("Enter")
    expect(page.locator("#find-place .places")).to_be_hidden()
    assert planner.view()[:2] == pytest.approx([30.65, 114.4], abs=0.2)
    expect(page.locator("#map .region")).to_have_count(0)

    page.get_by_label("Find a place").fill("Atlantis")
    expect(page.locator("#find-place")).to_contain_text("No place has that name")
    page.get_by_label("Find a place").fill("河北")
    with page.expect_request("**/preview/*") as preview:
        planner.press("Make 河北省 the region")
    expect(page.get_by_label("Name of the plan")).to_have_value("河北省 · Plan A")
    settings = evaluated_settings(planner)
    assert len(settings["districts"]) == 11
    assert preview.value.post_data_json["districts"] == []
    rough, exact = (shapely.geometry.shape(one["region"]) for one in (preview.value.post_data_json, settings))
    assert shapely.count_coordinates(rough) < 0.7 * shapely.count_coordinates(exact)
    assert shapely.make_valid(rough).symmetric_difference(exact).area < 0.01 * exact.area

    page.click("#region-tab")
    planner.press("Remove")
    expect(page.get_by_label("Name of the plan")).to_have_value("Plan A")
    expect(page.locator("#map .district")).to_have_count(0)


def test_without_places_the_search_says_how_to_get_them(visitor):
    reply = {"results": [], "cities": [], "hint": "Install toaweb[china]."}
    visitor.page.route("**/places/?*", lambda route: route.fulfill(json=reply))
    visitor.open("/")
    visitor.enter("Find a place", "湖北")
    expect(visitor.page.locator("#find-place .places")).to_have_text(reply["hint"])


def test_a_boundary_file_keeps_its_districts_and_its_outline_can_be_edited(planner):
    page = planner.page
    features = [box_named("West", 115, 116), box_named("East", 116, 117)]
    planner.paste(json.dumps({"type": "FeatureCollection", "features": features}))
    planner.press("Accept")
    page.click("#region-tab")
    expect(page.locator("#region-summary")).to_contain_text("2 districts")
    planner.wait_for("preview")

    planner.press("Edit")
    drag(planner, (38, 115), (38.5, 115.5))
    planner.press("Cancel")
    expect(page.locator(".leaflet-editing-icon")).to_have_count(0)
    expect(page.locator("#map.drawing")).to_have_count(0)
    planner.press("Edit")
    drag(planner, (38, 117), (38.2, 116.7))
    drag(planner, (39, 115), (39, 115.3))
    page.mouse.click(*centre_of(page.locator(".drawing-bar .primary")))
    planner.wait_for("preview")

    settings = evaluated_settings(planner)
    ring = settings["region"]["coordinates"][0]
    for corner in ([115, 38], [116.7, 38.2], [115.3, 39]):
        assert planner.near(*corner) in ring
    assert [117, 38] not in ring
    assert [district["name"] for district in settings["districts"]] == ["West", "East"]
    assert len(planner.stations()) == 5


def test_a_city_is_gone_to_and_two_countries_make_one_region(planner):
    page = planner.page
    page.get_by_label("Find a place").fill("Nairobi")
    page.locator("#find-place").get_by_role("button", name="Nairobi").click()
    expect(page.locator("#find-place .places")).to_be_hidden()
    assert planner.view()[:2] == pytest.approx([-1.28, 36.82], abs=0.1)
    page.get_by_label("Find a place").fill("Kenya")
    planner.press("Make Kenya the region")
    expect(page.get_by_label("Name of the plan")).to_have_value("Kenya · Plan A")
    page.get_by_label("Find a place").fill("乌干达")
    planner.press("Add Uganda to the region")
    expect(page.get_by_label("Name of the plan")).to_have_value("Kenya + Uganda · Plan A")
    page.click("#region-tab")
    expect(page.locator("#region-summary")).to_contain_text("2 districts")


def test_districts_that_a_shrunken_outline_leaves_behind_are_removed_with_a_notice(visitor, layout):
    areas = {"West": shapely.box(115, 38, 116, 40), "East": shapely.box(117, 38.9, 117.2, 39.1)}
    districts = [{"name": name, "geometry": shapely.geometry.mapping(area)} for name, area in areas.items()]
    region = shapely.geometry.mapping(shapely.Polygon([(115, 38), (116, 38), (118, 39), (116, 40), (115, 40)]))
    page, saved = visitor.page, visitor.post("evaluations", layout | {"region": region, "districts": districts})
    visitor.open(f"/?evaluation={saved['id']}")
    page.click("#region-tab")
    visitor.wait_for("preview")
    visitor.press("Edit")
    drag(visitor, (39, 118), (39, 116.5))
    page.mouse.click(*centre_of(page.locator(".drawing-bar .primary")))
    expect(page.locator(".notice").last).to_contain_text("outside the region: East")
    expect(page.locator("#region-summary")).to_contain_text("1 district")
