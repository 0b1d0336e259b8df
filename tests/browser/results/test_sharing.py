import pytest
from playwright.sync_api import expect

from tests.browser.chromium import PHONE


def test_a_link_opens_the_same_view_and_layer_read_only_and_can_be_copied(planner, new_visitor):
    page = planner.page
    planner.context.grant_permissions(["clipboard-read", "clipboard-write"])
    planner.enter("Name of the plan", "Hebei")
    page.get_by_label("Layer", exact=True).select_option("ellipse_major_km")
    planner.on_map("void map.setView([39.4, 116.7], 8, {animate: false})")
    planner.wait_for("result")
    planner.press("Share")
    expect(page.locator("dialog")).to_contain_text("Link copied.")
    expect(page.locator("dialog")).to_contain_text("works only on this computer")
    planner.assert_accessible()

    colleague = new_visitor()
    colleague.open("/")
    colleague.click_map(34, 110)
    colleague.open(page.evaluate("navigator.clipboard.readText()"))
    expect(colleague.page.locator("h1")).to_have_text("Hebei")
    expect(colleague.page.locator("#map")).to_have_attribute("data-layer", "ellipse_major_km")
    assert colleague.view() == pytest.approx([39.4, 116.7, 8], abs=0.01)
    assert colleague.radius_km() == planner.radius_km()
    expect(colleague.page.locator("main input:not(#legend *), .leaflet-marker-draggable")).to_have_count(0)
    colleague.assert_accessible()

    colleague.page.get_by_role("link", name="Copy to my workspace").click()
    colleague.wait_for("preview")
    assert colleague.stations() == planner.stations()
    colleague.reload()
    expect(colleague.page.locator("#plan-tabs [aria-pressed]")).to_have_text(["Plan A", "Hebei"])


def test_shared_pages_work_on_a_phone(visitor, new_visitor, layout):
    ids = [visitor.post("evaluations", layout | {"name": "A long name " * 8})["id"] for _ in range(2)]
    phone = new_visitor(viewport=PHONE, is_mobile=True, has_touch=True)
    phone.open(f"/e/{ids[0]}/")
    phone.page.touchscreen.tap(*phone.pixel(39.5, 116))
    expect(phone.page.locator(".point-card")).to_be_in_viewport()
    phone.assert_fits_the_screen()
    phone.open(f"/c/{visitor.post('comparisons', {'evaluations': ids})['id']}/")
    expect(phone.page.locator(".map[data-shows=result]")).to_have_count(2)
    phone.assert_fits_the_screen()


def test_a_link_to_running_work_shows_progress_and_then_why_it_stopped(visitor, new_visitor, layout):
    long_job = visitor.post("evaluations", {"stations": layout["stations"], "method": "weighted", "trials": 100_000})
    comparison = visitor.post(
        "comparisons", {"evaluations": [visitor.post("evaluations", layout)["id"], long_job["id"]]}
    )
    colleague = new_visitor()
    colleague.page.goto(f"/c/{comparison['id']}/")
    visitor.page.goto(f"/e/{long_job['id']}/")
    expect(colleague.page.get_by_role("progressbar")).to_be_visible()
    expect(colleague.button("Cancel")).to_have_count(0)

    visitor.press("Cancel")
    expect(visitor.page.locator("#results")).to_contain_text("cancelled before it finished")
    expect(colleague.page.locator("#maps")).to_contain_text("nothing to compare")


def test_a_wrong_link_gets_a_helpful_page(visitor):
    visitor.allow_failed_requests(404)
    for path in ("/e/nothing-here/", "/c/nothing-here/", "/e/"):
        visitor.page.goto(path)
        expect(visitor.page.locator("h1")).to_have_text("There is nothing at this link")
        expect(visitor.page.get_by_role("link", name="Open the workspace")).to_be_visible()
