from playwright.sync_api import expect


def test_the_switch_turns_the_page_and_the_apis_messages_chinese_and_keeps_the_work(planner):
    page = planner.page
    page.get_by_label("Layer", exact=True).select_option("rms_error_km")
    page.get_by_role("button", name="简体中文").click()
    expect(page.locator("#evaluate")).to_have_text("评估")
    planner.wait_for("result")
    expect(page.get_by_label("图层", exact=True)).to_have_value("rms_error_km")
    expect(page.locator(".coverage h3").first).to_have_text("误差小于 1 km")
    expect(page.locator("[data-warning=clipped] p")).to_contain_text("网格")
    expect(page.locator("#legend")).to_contain_text("误差")
    planner.assert_fits_the_screen()


def test_a_chinese_browser_gets_chinese_unasked(new_visitor):
    visitor = new_visitor(locale="zh-CN")
    visitor.open("/")
    visitor.assert_accessible()
    visitor.press("布局")
    expect(visitor.page.locator("[data-layout=star5]")).to_contain_text("形状为推断")
    visitor.assert_accessible()
