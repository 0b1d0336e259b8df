import json
import math
from pathlib import Path

from playwright.sync_api import expect

RELEASED_STORAGE = json.loads((Path(__file__).parent / "storage_of_0.1.0.json").read_text("utf-8"))


def saved_project(visitor):
    with visitor.page.expect_download() as started:
        visitor.press("Save project")
    assert started.value.suggested_filename.endswith(".toaweb.json")
    return json.loads(started.value.path().read_text("utf-8"))


def open_project(visitor, content, name="hebei.toaweb.json"):
    text = content if isinstance(content, str) else json.dumps(content)
    file = {"name": name, "mimeType": "application/json", "buffer": text.encode()}
    visitor.page.locator("#project-actions input").set_input_files(file)


def test_the_released_draft_opens_whole_and_its_project_opens_in_another_browser(visitor, new_visitor, layout):
    runs = RELEASED_STORAGE["toaweb.runs"].replace("EVALUATION", visitor.post("evaluations", layout)["id"])
    visitor.open("/saved/")
    visitor.page.evaluate("items => Object.assign(localStorage, items)", RELEASED_STORAGE | {"toaweb.runs": runs})
    visitor.open("/")
    visitor.press("河北")
    visitor.wait_for("result")
    visitor.press("Plan B")
    visitor.wait_for("preview")
    # An edit saves it in the present format.
    visitor.page.select_option("#target-error", "0.5")
    visitor.reload()
    project = saved_project(visitor)
    released, form = (json.loads(RELEASED_STORAGE[f"toaweb.{key}"]) for key in ("draft", "study"))
    released["plans"][1]["settings"]["thresholds_km"] = [0.5, 5]
    for plan, old in zip(project["plans"], released["plans"], strict=True):
        assert (plan["name"], plan["stations"]) == (old["name"], old["stations"])
        assert plan["settings"].items() >= old["settings"].items()
        assert plan["study"].items() >= form.items()

    colleague = new_visitor()
    colleague.open("/")
    open_project(colleague, project)
    expect(colleague.page.locator("#station-count")).to_have_text("4/5")
    assert saved_project(colleague) == project
    open_project(colleague, released)
    colleague.press("Add to my plans")
    expect(colleague.page.locator("#plan-tabs [aria-pressed]")).to_have_count(4)
    assert len({plan["id"] for plan in saved_project(colleague)["plans"]}) == 4


def test_a_file_that_cannot_be_opened_is_explained_and_changes_nothing(planner):
    project = saved_project(planner)
    plan = project["plans"][0]
    damaged = [
        json.dumps(project)[:-40],
        project | {"plans": []},
        project | {"plans": [plan | {"stations": 3}]},
        project | {"plans": [plan | {"settings": {"districts": [{"name": "No shape"}]}}]},
        project | {"plans": [plan | {"settings": {"grid": "wide"}}]},
    ]
    refused = [(project | {"format": 3}, "newer.json", "saved by a newer toaweb")]
    refused += [(text, f"{index}.json", "not a toaweb project") for index, text in enumerate(["", "[1]", "A,39,116"])]
    refused += [(content, f"cut{index}.json", "damaged or cut short") for index, content in enumerate(damaged)]
    for content, name, reason in refused:
        open_project(planner, content, name)
        expect(planner.page.locator(".notice.error")).to_contain_text(name)
        expect(planner.page.locator(".notice.error")).to_contain_text(reason)
    assert saved_project(planner) == project


def test_a_draft_larger_than_local_storage_survives_a_reload_and_reaches_other_tabs(visitor):
    def plan(number):
        turns = (2 * math.pi * step / 40_000 for step in range(40_000))
        ring = [[110 + number + math.cos(turn), 30 + math.sin(turn)] for turn in turns]
        region = {"type": "Polygon", "coordinates": [ring]}
        return {"id": str(number), "name": f"P{number}", "stations": [], "settings": {"region": region}}

    project = {"toaweb": "project", "format": 2, "plans": [plan(number) for number in range(4)], "activeId": "0"}
    assert len(json.dumps(project)) > 6e6
    visitor.open("/")
    other = visitor.context.new_page()
    other.goto("/")
    other.wait_for_selector("body[data-ready]", state="attached")
    open_project(visitor, project)
    expect(other.get_by_role("button", name="P3")).to_be_visible()
    visitor.reload()
    regions = [[one["settings"]["region"] for one in whole["plans"]] for whole in (saved_project(visitor), project)]
    assert regions[0] == regions[1]

    visitor.page.evaluate("new Promise(done => { indexedDB.deleteDatabase('toaweb').onsuccess = () => done() })")
    visitor.reload()
    expect(visitor.page.locator(".notice.error")).to_contain_text("lost part of the draft")
    expect(visitor.page.locator("#plan-tabs [aria-pressed]")).to_have_count(4)
