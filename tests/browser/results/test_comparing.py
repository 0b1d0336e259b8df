import pytest
from playwright.sync_api import expect

from tests.browser.visitor import centre_of

FIRST, SECOND = ".pane:nth-child(1) .map", ".pane:nth-child(2) .map"


def test_from_a_result_to_a_shared_comparison_of_two_plans(planner, new_visitor):
    page = planner.page
    planner.press("Duplicate and change")
    planner.click_map(39, 118)
    planner.press_to_leave("Compare")

    expect(page.locator(".pane:visible h2")).to_have_text(["Plan A", "Plan B"])
    expect(page.locator("#mismatches")).to_have_count(0)
    rows = planner.get(f"comparisons/{planner.path.split('/')[2]}/")["table"][0]["rows"]
    base, variant = (round(row["equivalent_radius_km"], 1) for row in rows)
    radius = page.locator("table[data-key='1'] tbody tr").nth(1).locator("td").last
    expect(radius).to_have_text(f"{variant:.1f} km+{variant - base:.1f} km")

    before = planner.view(SECOND)
    page.locator(FIRST).get_by_role("button", name="Zoom in").click()
    page.focus(FIRST)
    planner.on_map("void map.once('moveend', () => element.setAttribute('data-at-rest', ''))", FIRST)
    page.keyboard.press("ArrowRight")
    page.wait_for_selector("[data-at-rest]")
    after = planner.view(SECOND)
    assert after[2] == before[2] + 1
    assert after[1] > before[1]
    assert after == pytest.approx(planner.view(FIRST), abs=0.02)
    page.mouse.move(*planner.pixel(39.3, 116.5, FIRST))
    twin = page.locator(f"{SECOND} .twin-cursor")
    assert centre_of(twin) == pytest.approx(planner.pixel(39.3, 116.5, SECOND), abs=2)
    planner.click_map(39.3, 116.5, FIRST)
    expect(page.locator("#point-values .point-card")).to_have_count(2)
    planner.assert_accessible()

    planner.press("Difference")
    page.get_by_label("Layer", exact=True).select_option("rms_error_km")
    difference = ".pane:last-child .map"
    expect(page.locator(difference)).to_have_attribute("data-layer", "rms_error_km")
    planner.press("Share")
    colleague = new_visitor()
    colleague.open(page.get_by_label("Link", exact=True).input_value())
    expect(colleague.page.locator(difference)).to_have_attribute("data-layer", "rms_error_km")
    assert colleague.page.locator(f"{difference} .band").count() > 2
    assert colleague.view(difference) == pytest.approx(planner.view(difference), abs=0.02)

    colleague.page.get_by_role("link", name="Copy to my workspace").click()
    expect(colleague.page.locator("#plan-tabs [aria-pressed]")).to_have_text(["Plan A", "Plan B"])


def test_unlike_settings_are_pointed_out_and_rerun_on_common_ones(visitor, layout):
    page = visitor.page
    region = {"type": "Polygon", "coordinates": [[[114, 37], [118, 37], [118, 41], [114, 41], [114, 37]]]}
    other = layout | {
        "timing_error_us": 2,
        "detection": {},
        "thresholds_km": [2],
        "grid": layout["grid"] | {"north": 41},
    }
    ids = [visitor.post("evaluations", body)["id"] for body in (layout | {"region": region}, other, layout)]
    visitor.open(f"/c/{visitor.post('comparisons', {'evaluations': ids})['id']}/")
    expect(page.locator("#mismatches")).to_contain_text("The grids differ")
    expect(page.locator("#mismatches")).to_contain_text("The timing errors differ")
    expect(page.locator("#mismatches")).to_contain_text("A rerun uses the settings of A, on")
    expect(page.locator("#figures")).to_contain_text("B: Only cells with a detection efficiency of at least 80%")
    scale = page.locator("#legend rect").evaluate_all("all => all.map(one => one.getAttribute('fill'))")
    assert set(page.locator(".band").evaluate_all("all => all.map(one => one.getAttribute('fill'))")) <= set(scale)

    visitor.press_to_leave("Rerun on common settings")
    expect(page.locator("#mismatches")).to_have_count(0)
    expect(page.locator("table[data-key='1'] tbody tr").nth(1)).to_contain_text("%±0.0 points")

    expect(page.locator("table[data-key='5']")).to_contain_text("≥")
    visitor.press_to_leave("Widen the grid")
    expect(page.locator("table[data-key='5']")).not_to_contain_text("≥")


@pytest.mark.parametrize(
    ("figure", "published"),
    [
        ("Figure 2: the number of stations", ["127.73", "154.36", "168.03", "179.86"]),
        ("Figure 3: four shapes of five stations", ["154.36", "154.13", "91.31 km · shape inferred", "156.45"]),
        ("Figure 5: blind axes and their cure", ["0.00", "154.36"]),
    ],
)
def test_the_papers_figures_open_as_comparisons(visitor, figure, published):
    visitor.open("/")
    visitor.page.get_by_text("Ready comparisons from the 2009 paper").click()
    visitor.press_to_leave(figure)
    expect(visitor.page.locator("h1")).to_have_text(figure)
    expect(visitor.page.locator(".pane .map[data-shows=result]")).to_have_count(len(published))
    expect(visitor.page.locator("table[data-key='1'] tbody th")).to_contain_text(published)
