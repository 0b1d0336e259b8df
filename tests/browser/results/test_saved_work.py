from playwright.sync_api import expect


def test_work_is_listed_compared_renamed_and_deleted_without_breaking_a_comparison(visitor, new_visitor, layout):
    page = visitor.page
    first, _ = (visitor.post("evaluations", layout | {"name": name}) for name in ("First", "Second"))
    new_visitor().post("evaluations", layout | {"name": "Someone else's"})
    visitor.open("/saved/")
    expect(page.locator("#evaluations a")).to_have_text(["Second", "First"])
    expect(page.locator("#evaluations li").last).to_contain_text("5 stations · assumed sensors · Linear")
    visitor.assert_accessible()

    visitor.press("Rename Second")
    visitor.enter("Name", "Better")
    expect(page.locator("#evaluations a")).to_have_text(["Better", "First"])
    page.get_by_label("Compare First").check()
    page.get_by_label("Compare Better").check()
    visitor.press_to_leave("Compare the ticked ones")
    comparison = visitor.path

    visitor.open("/saved/")
    visitor.press("Delete First")
    visitor.press("Delete")
    expect(page.locator("#evaluations a")).to_have_text(["Better"])
    visitor.open(comparison)
    expect(page.locator(".pane:visible h2")).to_have_text(["First", "Better"])
    expect(page.locator(".map[data-shows=result]")).to_have_count(2)
    expect(page.locator("#figures")).to_contain_text("The comparison keeps a copy")

    visitor.allow_failed_requests(404)
    visitor.open(f"/e/{first['id']}/")
    expect(page.locator("main")).to_contain_text("Its owner may have deleted it")


def test_a_plan_whose_evaluation_was_deleted_is_evaluated_again(planner):
    planner.allow_failed_requests(404)
    [saved] = planner.get("evaluations/")["results"]
    assert planner.context.request.delete(f"/api/v1/evaluations/{saved['id']}/").ok
    with planner.page.expect_response("**/evaluations/?*") as created:
        planner.evaluate()
    assert created.value.json()["id"] != saved["id"]


def test_evaluate_keeps_a_name_given_here_and_computes_an_older_engines_result_again(planner):
    def evaluate():
        planner.page.click("#evaluate")
        expect(planner.page.locator("#evaluate:not([aria-busy])")).to_be_visible()
        return [one["name"] for one in planner.get("evaluations/")["results"]]

    planner.open("/saved/")
    planner.press("Rename Plan A")
    planner.enter("Name", "For the director")
    expect(planner.page.locator("#evaluations a")).to_have_text(["For the director"])
    planner.open("/")
    planner.wait_for("result")
    assert evaluate() == ["For the director"]

    [saved] = planner.get("evaluations/")["results"]
    outdated = planner.get(f"evaluations/{saved['id']}/") | {"outdated": True}
    planner.page.route(f"**/evaluations/{saved['id']}/?*", lambda route: route.fulfill(json=outdated))
    planner.reload()
    expect(planner.page.locator("#notices")).to_contain_text("An earlier version computed this result")
    assert evaluate() == ["Plan A", "For the director"]


def test_rows_are_fresh_after_back_and_running_work_can_be_cancelled(visitor, layout):
    page, done = visitor.page, visitor.post("evaluations", layout | {"name": "Done"})
    visitor.open("/saved/")
    page.get_by_role("link", name="Done").click()
    visitor.page.wait_for_url("**/e/**")
    # Far too long to end by itself; it is cancelled below.
    endless = layout | {"grid": layout["grid"] | {"step_deg": 0.02}, "trials": 100_000, "method": "weighted"}
    running = visitor.post("evaluations", endless | {"name": "Endless"})
    try:
        pair = visitor.post("comparisons", {"name": "Pair", "evaluations": [done["id"], running["id"]]})
        page.go_back()
        expect(visitor.button("Cancel Endless")).to_be_visible()
        visitor.press("Delete Endless")
        visitor.press("Delete")
        expect(page.locator("#evaluations a")).to_have_text(["Done"])
        visitor.press("Cancel Pair")
        expect(page.locator("#comparisons .badge")).to_have_text("Cancelled")
    finally:
        visitor.context.request.post(f"/api/v1/comparisons/{pair['id']}/cancel/")
