from playwright.sync_api import expect

from tests.browser.workspace.test_projects import open_project, saved_project


def plan_names(visitor):
    return visitor.page.locator("#plan-tabs [aria-pressed]")


def follow_link(visitor, name):
    visitor.page.get_by_role("link", name=name).click()
    visitor.page.wait_for_url(lambda url: "project=" not in url and "/p/" not in url)
    visitor.wait_until_ready()


def save_changes(visitor):
    visitor.press("Save changes")
    expect(visitor.button("Saved")).to_be_visible()


def test_a_colleague_carries_on_with_the_results_and_nobodys_edits_are_lost(planner, new_visitor):
    page = planner.page
    page.click("#studies-tab")
    planner.press("Baselines")
    planner.enter("Baselines to try", "50")
    planner.press_to_leave("Start the study")
    study = planner.path
    planner.open("/")
    planner.press("Save to server")
    planner.enter("Name of the project", "Hebei")
    link, edit_link = (page.get_by_label(label, exact=True).input_value() for label in ("Link", "Edit link"))
    planner.assert_accessible()
    planner.press("Close")
    expect(planner.button("Saved")).to_be_disabled()

    reader = new_visitor()
    reader.open(link)
    expect(reader.page.locator("#named-results a")).to_have_text(["Plan A", "Plan A · Baselines"])
    expect(reader.page.get_by_role("link", name="Carry on")).to_have_count(0)
    follow_link(reader, "Copy to my workspace")
    reader.wait_for("result")
    expect(reader.button("Save to server")).to_be_visible()

    colleague = new_visitor()
    colleague.open(edit_link)
    follow_link(colleague, "Carry on in my workspace")
    colleague.wait_for("result")
    expect(colleague.button("Saved")).to_be_visible()
    colleague.enter("S1: Name", "Theirs")
    colleague.press("Duplicate and change")
    save_changes(colleague)

    planner.allow_failed_requests(409)
    planner.enter("S1: Name", "Mine")
    planner.press("Save changes")
    expect(page.locator("dialog")).to_contain_text("You both changed Plan A")
    planner.press("Join and save")
    expect(planner.button("Saved")).to_be_visible()
    [listed] = planner.get("projects/")["results"]
    plans = planner.get(f"projects/{listed['id']}/")["contents"]["plans"]
    kept = [(plan["name"], plan["stations"][0]["name"]) for plan in plans]
    assert kept == [("Plan A", "Theirs"), ("Plan B", "Theirs"), ("Plan A (copy)", "Mine")]

    colleague.reload()
    colleague.page.get_by_role("button", name="Bring in the changes").click()
    expect(plan_names(colleague)).to_have_count(3)
    expect(colleague.button("Saved")).to_be_visible()
    colleague.open("/saved/")
    expect(colleague.page.locator(f"#named-results a[href='{study}']")).to_be_visible()
    planner.open("/saved/")
    expect(page.locator("#projects a")).to_have_text(["Hebei"])
    expect(page.locator("#studies .leading-figure")).to_contain_text("50 km")


def test_a_project_file_brings_its_results_and_drops_no_plan(planner, new_visitor):
    project = saved_project(planner)
    colleague = new_visitor()
    colleague.open("/")
    colleague.enter("Name of the plan", "Still empty")
    for names in (["Still empty", "Plan A"], ["Still empty", "Plan A", "Plan A (copy)"]):
        open_project(colleague, project)
        colleague.press("Add to my plans")
        expect(plan_names(colleague)).to_have_text(names)
        colleague.wait_for("result")
