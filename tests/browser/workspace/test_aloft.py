import re

import pytest
from playwright.sync_api import expect

from tests.browser import practice
from tests.browser.visitor import centre_of
from tests.browser.workspace.test_settings import evaluated_settings


@pytest.fixture
def mapper(visitor):
    """A visitor who has imported a mapping array, and taken the starting point offered first."""
    visitor.open("/")
    visitor.paste(practice.mapping_array())
    visitor.press("Accept")
    expect(visitor.page.get_by_label("Layer", exact=True)).not_to_contain_text("Vertical error")
    visitor.page.locator("#questions .choice").first.click()
    visitor.wait_for("preview")
    return visitor


def test_a_mapping_array_arrives_with_its_settings_and_can_return_to_the_ground(mapper):
    page = mapper.page
    expect(page.locator("#station-count")).to_have_text("9/10")
    expect(page.locator(".coverage h3").first).to_have_text("Mean error under 50 m, detection efficiency at least 80%")
    page.get_by_label("Per-station values").check()
    expect(page.get_by_label("V2: Antenna altitude")).to_have_value("38")
    expect(page.get_by_label("V2: VHF threshold")).to_have_value("-78")
    while page.locator(".chips [aria-pressed=false]").count():
        page.locator(".chips [aria-pressed=false]").first.click()
    expect(page.locator("th.sensor")).to_have_count(10)
    page.get_by_label("V2: VHF threshold").focus()
    expect(page.get_by_label("V2: Name")).to_be_in_viewport()
    mapper.assert_fits_the_screen()

    page.get_by_label("Layer", exact=True).select_option("vertical_error_km")
    with page.expect_request(lambda sent: "/preview/" in sent.url and sent.post_data_json["source_altitude_km"] == 0):
        page.get_by_role("slider").press("Home")
    expect(page.locator("#legend")).to_contain_text("vertical error")
    mapper.press("Undo")
    expect(page.locator(".aloft-bar strong")).to_have_text("7 km")

    page.click("#settings-tab")
    mapper.press("Operational network")
    expect(page.locator(".coverage h3").first).to_have_text("Error under 1 km")
    expect(page.get_by_role("slider")).to_be_hidden()
    expect(page.get_by_label("Layer", exact=True)).to_have_value("mean_error_km")


def test_a_section_follows_its_line_and_is_drawn_on_the_shared_page_too(mapper):
    page = mapper.page
    page.click("#settings-tab")
    page.get_by_label("Method").select_option("bound")
    mapper.enter("Error thresholds", "30 m, 0.2")
    mapper.wait_for("preview")

    def draw_section():
        mapper.press("Vertical section")
        mapper.click_map(30.6, 113.2)
        with page.expect_response("**/section/*") as reply:
            mapper.click_map(30.6, 115.2)
        expect(page.get_by_role("img", name="by distance and altitude")).to_be_visible()
        return reply.value.json()

    section = draw_section()
    assert (section["lons"][0], section["lons"][-1]) == mapper.near(113.2, 115.2)
    assert section["length_km"] == pytest.approx(95.85 * (section["lons"][-1] - section["lons"][0]), rel=0.002)
    # The map's altitude is marked by a line, and pointing at it reads that altitude's row.
    page.mouse.move(*centre_of(page.locator(".section-plot .altitude")))
    expect(page.locator(".section")).to_contain_text("7.00 km up")
    along_km, value_m = re.search(r"(\d+) km from A, .* up: ([\d.]+) m", page.inner_text(".section")).groups()
    column = [round(km) for km in section["distances_km"]].index(int(along_km))
    assert int(along_km) == pytest.approx(section["length_km"] / 2, rel=0.03)
    assert float(value_m) == float(f"{1000 * section['values'][section['altitudes_km'].index(7)][column]:.3g}")
    mapper.assert_accessible()

    page.mouse.move(*centre_of(page.locator(".section-end").last))
    page.mouse.down()
    with page.expect_request(
        lambda sent: "/section/" in sent.url and sent.post_data_json["line"]["end"]["lon"] < 114.9
    ):
        page.mouse.move(*mapper.pixel(30.6, 114.8), steps=2)
        page.mouse.up()
    mapper.press("Close the section")
    draw_section()
    mapper.press("Duplicate and change")
    expect(page.locator(".section")).to_be_hidden()

    settings = evaluated_settings(mapper)
    assert (settings["thresholds_km"], settings["source_altitude_km"]) == ([0.03, 0.2], 7)
    assert len(mapper.stations()) == 10
    mapper.open(f"/e/{mapper.get('evaluations/')['results'][0]['id']}/")
    mapper.click_map(30.5, 114.1)
    expect(page.locator(".point-card")).to_contain_text("vertical error")
    assert draw_section()["layer"] == "vertical_error_km"
    expect(page.locator("#legend")).to_be_visible()
    mapper.click_map(30.5, 114.1)
    expect(page.locator(".point-card")).to_be_visible()
    expect(page.locator("#legend")).to_be_hidden()
