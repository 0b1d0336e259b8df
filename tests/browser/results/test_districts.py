import re

from playwright.sync_api import expect


def district(name, west, east):
    ring = [[west, 37.5], [east, 37.5], [east, 40.5], [west, 40.5], [west, 37.5]]
    return {"name": name, "geometry": {"type": "Polygon", "coordinates": [ring]}}


MARKUP = "<img src=x onerror=alert(1)>"
SETTINGS = {
    "method": "bound",
    "thresholds_km": [0.5, 1],
    "districts": [district("Middle", 115, 117), district(MARKUP, 112.5, 115), district("East", 117, 118.5)],
}


def test_the_table_sorts_and_points_at_the_map_and_the_map_at_the_table(visitor, layout):
    page, made = visitor.page, visitor.post("evaluations", SETTINGS | {"stations": layout["stations"]})
    visitor.open(f"/e/{made['id']}/")
    result = visitor.get(f"evaluations/{made['id']}/")["result"]
    share = f"{result['coverage'][0]['region_fraction']:.1%}"
    expect(page.locator(".coverage").first).to_contain_text(f"Error under 500 m{share}of the region")
    expect(page.locator(".basis")).to_contain_text("Cramér-Rao bound · Timing error: 1 µs")
    names = page.locator("table.districts tbody th")
    expect(names).to_have_text([MARKUP, "East", "Middle"])
    expect(page.locator("[data-district='2'] .share")).to_have_text(
        f"{result['districts'][2]['coverage'][0]['region_fraction']:.1%}"
    )
    visitor.press("Area")
    expect(names).to_have_text(["East", "Middle", MARKUP])

    visitor.press(MARKUP)
    expect(page.locator(".district-name")).to_have_text(MARKUP)
    page.mouse.move(*visitor.pixel(38.6, 118))
    expect(page.locator("tr.pointed th")).to_have_text("East")
    visitor.click_map(38.6, 118)
    expect(page.locator(".point-card")).not_to_contain_text("Detection efficiency")
    visitor.assert_accessible()

    page.get_by_label("Clip to the region").check()
    page.get_by_label("See-through").check()
    visitor.reload()
    expect(page.locator(".leaflet-bands-pane")).to_have_css("clip-path", re.compile("^path"))
    expect(page.locator(".leaflet-bands-pane")).to_have_css("opacity", "0.55")

    page.get_by_label("Layer", exact=True).select_option("detection_efficiency")
    expect(page.locator("#legend")).to_contain_text("detection efficiency is not modelled")
    visitor.press_to_leave("Model it")
    expect(page.locator("#legend")).to_contain_text("Detection efficiency (%)")
    visitor.open("/saved/")
    expect(page.locator("#evaluations li").last).to_contain_text(f"{share} of the region")


def test_a_study_shows_districts_before_and_after_and_names_the_links_that_go_with_it(visitor, layout):
    body = {"kind": "optimise", "name": "Plan", "add": 1, "candidates": [{"name": "West", "lat": 39, "lon": 112.5}]}
    page, made = visitor.page, visitor.post("studies", body | {"stations": layout["stations"], "settings": SETTINGS})
    visitor.open(f"/s/{made['id']}/")
    cells = page.locator("[data-district='1'] td").all_inner_texts()
    before, after, change = (float(text.split()[0].strip("%")) for text in cells)
    assert change == round(after - before, 1) > 0
    expect(page.locator("[data-key=after] tbody button")).to_have_count(5)
    page.get_by_role("link", name="Compare before and after").click()
    expect(page.locator("[data-district='1'] td")).to_have_text(cells)
    comparison = visitor.path

    visitor.open("/saved/")
    visitor.press("Delete Plan")
    expect(page.get_by_role("link", name="The comparison of before and after")).to_have_attribute("href", comparison)
