import json

from playwright.sync_api import expect


def test_the_draft_and_its_result_survive_a_reload_and_reach_other_tabs(planner):
    planner.enter("Name of the plan", "Hebei")
    planner.enter("S2: Name", "Zhangjiakou")
    planner.evaluate()
    planner.press("Duplicate and change")
    planner.page.get_by_label("S3 is switched on").uncheck()
    before = planner.stations()
    planner.reload()
    assert planner.stations() == before
    expect(planner.page.get_by_label("S3 is switched on")).not_to_be_checked()
    planner.press("Hebei")
    planner.wait_for("result")

    other = planner.context.new_page()
    other.goto("/")
    other.get_by_role("button", name="New plan").click()
    expect(planner.button("Plan C")).to_be_visible()


def test_no_draft_breaks_the_page(visitor):
    station = {"id": "1", "name": "Kept", "enabled": True, "lat": 39, "lon": 116}
    plan = {"id": "p", "name": "Old", "stations": [station], "settings": {"retired_setting": 3}}

    def open_with(draft):
        visitor.page.evaluate("text => { localStorage['toaweb.draft'] = localStorage['toaweb.runs'] = text }", draft)
        visitor.reload()

    visitor.open("/")
    open_with(json.dumps({"format": 1, "plans": [plan], "activeId": "gone"}))
    assert visitor.stations() == [("Kept", "39", "116")]

    unreadable = [
        '{"format": 1, "pla',
        "null",
        json.dumps({"format": 99, "plans": [plan]}),
        json.dumps({"format": 1, "plans": [plan | {"stations": [None]}]}),
        json.dumps({"format": 1, "plans": [plan | {"settings": {"region": {"type": "Polygon", "coordinates": [7]}}}]}),
    ]
    parsed = visitor.page.evaluate(
        """async texts => {
            const { parseDraft } = await import("/static/frontend/js/state/draft.js");
            return texts.map(text => parseDraft(text, {method: "linear", region: null}));
        }""",
        unreadable,
    )
    assert parsed == [None] * len(unreadable)
    open_with(unreadable[0])
    expect(visitor.page.locator("#notices")).to_contain_text("could not be read")
    expect(visitor.button("Try an example")).to_be_visible()
    assert visitor.page.evaluate("localStorage['toaweb.draft.unreadable']") == unreadable[0]


def test_losing_the_server_is_explained_and_loses_nothing(planner):
    page = planner.page
    planner.allow_failed_requests("ERR_INTERNET_DISCONNECTED")
    page.wait_for_selector("#map[data-basemap=loaded]")
    planner.context.set_offline(True)
    planner.enter("S1: Latitude", "39.3")
    expect(page.locator("#plan-errors")).to_contain_text("The server cannot be reached")
    page.click("#evaluate")
    expect(page.locator("#notices")).to_contain_text("Nothing is lost")

    planner.context.set_offline(False)
    planner.wait_for("preview")
    expect(page.locator("#plan-errors")).to_be_empty()
    assert planner.stations()[0] == ("S1", "39.3", "116")
