from playwright.sync_api import expect

NAME = '<img src=x class="planted"><b class="planted">&amp;'


def test_names_holding_markup_stay_text_everywhere(planner):
    page = planner.page

    def assert_only_text():
        expect(page.locator("body")).to_contain_text(NAME)
        expect(page.locator(".planted")).to_have_count(0)

    planner.enter("Name of the plan", NAME)
    planner.enter("S1: Name", NAME)
    planner.evaluate()
    marker = page.locator("#map .station").first
    expect(marker).to_have_attribute("title", NAME)
    marker.click()
    expect(page.locator(".leaflet-popup strong")).to_have_text(NAME)
    assert_only_text()

    planner.paste(f"name\tlat\tlon\n{NAME}\t39\t116\n{NAME}\t40\t117\nC\t{NAME}\t118")
    expect(page.locator("dialog .station-name").first).to_have_text(NAME)
    assert_only_text()
    planner.press("Cancel")

    planner.press("Duplicate and change")
    planner.press_to_leave("Compare")
    planner.press("Difference")
    page.locator("summary").first.click()
    page.locator("summary", has_text="5 stations").first.click()
    expect(page.get_by_role("cell", name=NAME)).to_be_visible()
    assert_only_text()

    page.get_by_role("link", name="Open it alone").first.click()
    expect(page).to_have_title(f"{NAME} · toaweb")
    assert_only_text()
    planner.open("/saved/")
    planner.button(f"Delete {NAME}").first.click()
    expect(page.locator("dialog")).to_contain_text(NAME)
    assert_only_text()
