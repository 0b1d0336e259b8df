from playwright.sync_api import expect


def test_work_is_listed_compared_renamed_and_deleted_without_breaking_a_comparison(visitor, new_visitor, layout):
    page = visitor.page
    first, _ = (visitor.post("evaluations", layout | {"name": name}) for name in ("First", "Second"))
    new_visitor().post("evaluations", layout | {"name": "Someone else's"})
    visitor.open("/saved/")
    expect(page.locator("#evaluations a")).to_have_text(["Second", "First"])
    expect(page.locator("#evaluations li").last).to_contain_text("5 stations · Linear")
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
