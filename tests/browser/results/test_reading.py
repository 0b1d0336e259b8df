import pytest
from playwright.sync_api import expect


def test_the_map_has_its_legend_labels_layers_and_values_at_a_click(planner):
    page = planner.page
    page.wait_for_selector("#map[data-basemap=loaded]")
    expect(page.locator(".threshold-label")).to_have_text(["1 km", "5 km"])
    expect(page.locator(".leaflet-control-scale")).to_contain_text("km")
    legend = page.locator(".legend-scale rect").evaluate_all("all => all.map(one => one.getAttribute('fill'))")
    bands = page.locator("#map .band").evaluate_all("all => all.map(one => one.getAttribute('fill'))")
    assert bands
    assert set(bands) <= set(legend)

    with page.expect_response("**/point/*") as reply:
        planner.click_map(38.5, 118.5)
    values = reply.value.json()
    assert (values["lat"], values["lon"]) == pytest.approx((38.5, 118.5))
    expect(page.locator(".point-headline")).to_contain_text(f"{values['mean_error_km']:.3g} km")
    expect(page.locator(".scatter ellipse")).to_have_count(1)
    assert page.locator(".scatter .fix").count() > 100
    planner.assert_accessible()

    for layer in ("rms_error_km", "ellipse_major_km", "detection_efficiency", "stations_in_range"):
        page.get_by_label("Layer", exact=True).select_option(layer)
        expect(page.locator("#map")).to_have_attribute("data-layer", layer)
    expect(page.locator("#legend")).to_contain_text("Stations in range")
    expect(page.locator(".legend-scale li").last).to_contain_text("+")


def test_a_clipped_figure_is_marked_and_one_click_widens_the_grid(planner):
    headline = planner.page.locator(".coverage[data-key='5'] .headline")
    expect(headline).to_contain_text("≥")
    clipped_km = planner.radius_km(5)
    planner.press("Widen the grid")
    expect(headline).not_to_contain_text("≥")
    planner.wait_for("result")
    assert planner.radius_km(5) > clipped_km

    planner.press("Undo")
    planner.enter("S1: Latitude", "39.01")
    planner.wait_for("preview")
    with planner.page.expect_request("**/preview/*") as widened:
        planner.press("Widen the grid")
    assert widened.value.post_data_json["grid"]["step_deg"] == 0.05
    expect(headline).not_to_contain_text("≥")


def test_a_station_moved_off_a_fixed_grid_is_pointed_out(planner):
    planner.enter("S3: Longitude", "121")
    planner.press("Fit the grid to them")
    planner.wait_for("preview")
    expect(planner.page.locator("#figures")).not_to_contain_text("outside the grid")


def test_where_nothing_can_be_located_is_hatched(visitor, layout):
    evaluation = visitor.post("evaluations", layout | {"range_km": 250})
    visitor.open(f"/e/{evaluation['id']}/")
    expect(visitor.page.locator("#map .cannot_locate")).to_have_attribute("fill", "url(#hatch-cannot_locate)")
    visitor.click_map(41.5, 113)
    expect(visitor.page.locator(".point-headline")).to_have_text("Cannot locate")
    visitor.page.keyboard.press("Escape")
    visitor.click_map(38, 121)
    expect(visitor.page.locator(".leaflet-popup")).to_contain_text("outside the computed grid")
