import pytest
from playwright.sync_api import expect

LISTING = """name,lat,lon,active
武汉,30.6,114.05,1
宜昌,30.7,111.3,1
房县,32.05,110.75,1
San Angelo,31.4,113.0,1
恩施,30.28,109.47,1
城关,29.7,112.9,1
城关,32.4,111.7,1
荆州,30.35,112.15,0
"""


@pytest.fixture
def importer(visitor):
    visitor.open("/")
    visitor.paste(LISTING)
    visitor.press("Accept")
    visitor.wait_for("preview")
    return visitor


def switched_on(visitor):
    return visitor.page.locator("table.stations tbody:not(.off) [name=name]").evaluate_all(
        "all => all.map(e => e.value)"
    )


def test_stations_are_switched_all_at_once_and_by_a_box_in_steps_that_undo(importer):
    page = importer.page
    expect(page.locator("#station-count")).to_have_text("7/8")
    expect(page.locator("#notices")).to_contain_text("1 station as inactive")
    importer.press("All off")
    assert switched_on(importer) == []

    importer.press("By box")
    # A box may start on a station without dragging it.
    page.mouse.move(*importer.pixel(30.28, 109.47))
    page.mouse.down()
    page.mouse.move(*importer.pixel(31.1, 112.5), steps=3)
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator("#map.drawing")).to_have_count(0)
    assert importer.stations()[4] == ("恩施", "30.28", "109.47")
    assert len(importer.stations()) == 8

    importer.press("By box")
    importer.click_map(30.0, 109.0)
    importer.click_map(31.1, 112.5)
    expect(page.locator("dialog h2")).to_have_text("3 stations in the box")
    importer.press("Switch on")
    assert switched_on(importer) == ["宜昌", "恩施", "荆州"]
    importer.press("All on")
    expect(page.locator("#station-count")).to_have_text("8")
    importer.press("Undo")
    assert switched_on(importer) == ["宜昌", "恩施", "荆州"]


def test_pasted_names_choose_stations_and_those_not_found_are_named(importer):
    page = importer.page
    importer.paste("武汉市、房县，san angelo\n荆州　北京\n城关")
    dialog = page.locator("dialog")
    expect(dialog).to_contain_text("6 stations found")
    expect(dialog.locator(".callout")).to_have_text(
        ["Not in this plan: 北京", "Several stations have each of these names, and all are counted: 城关"]
    )
    importer.assert_accessible()
    importer.press("Use only these")
    assert switched_on(importer) == ["武汉", "房县", "San Angelo", "城关", "城关", "荆州"]

    importer.press("By names")
    expect(importer.button("Switch off")).to_be_disabled()
    dialog.locator("textarea").fill("57494\t武汉\t30.6\n57259\t房县\t32.05")
    expect(dialog.locator(".callout")).to_have_count(0)
    importer.press("Switch off")
    assert switched_on(importer) == ["San Angelo", "城关", "城关", "荆州"]


def test_the_kind_of_network_is_asked_until_it_is_answered_and_then_not_again(importer):
    question = importer.page.get_by_role("group", name="Which kind of network is this?")
    importer.reload()
    question.get_by_role("button", name="Operational network").click()
    expect(importer.page.locator("#figures .basis")).to_contain_text("Weighted")
    importer.paste(LISTING)
    importer.press("Replace my stations")
    expect(importer.page.locator("#notices")).to_contain_text("inactive")
    expect(question).to_have_count(0)
