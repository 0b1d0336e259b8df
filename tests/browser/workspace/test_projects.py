import json
import math
from pathlib import Path

from playwright.sync_api import expect

RELEASED_STORAGE, STORAGE_OF_0_2, PROJECT_OF_0_2 = (
    json.loads((Path(__file__).parent / name).read_text("utf-8"))
    for name in ("storage_of_0.1.0.json", "storage_of_0.2.0.json", "project_of_0.2.0.toaweb.json")
)
PUT_PARTS = """parts => new Promise(done => {
    const opening = indexedDB.open("toaweb", 1);
    opening.onupgradeneeded = () => {
        const store = opening.result.createObjectStore("parts");
        for (const [name, part] of Object.entries(parts)) store.put(part, name);
    };
    opening.onsuccess = () => done(opening.result.close());
})"""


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
    released["plans"][1]["settings"]["thresholds_km"] = [0.5]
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


def holds(whole, part):
    """Whether all of `part` is in `whole`, which later releases may have given more members."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_draft_and_a_project_file_of_release_0_2_open_whole(visitor, new_visitor, layout):
    local, parts = STORAGE_OF_0_2["localStorage"], STORAGE_OF_0_2["parts"]
    runs = local["toaweb.runs"].replace("EVALUATION", visitor.post("evaluations", layout)["id"])
    visitor.open("/saved/")
    visitor.page.evaluate("items => Object.assign(localStorage, items)", local | {"toaweb.runs": runs})
    visitor.page.evaluate(PUT_PARTS, parts)
    visitor.open("/")
    plans = json.loads(local["toaweb.draft"], object_hook=lambda one: parts.get(one.get("part"), one))["plans"]
    assert holds(saved_project(visitor)["plans"], plans)
    visitor.press("河北")
    visitor.wait_for("result")

    colleague = new_visitor()
    colleague.open("/")
    open_project(colleague, PROJECT_OF_0_2)
    expect(colleague.page.get_by_label("V10: Latitude")).to_have_value("30.7x")
    assert holds(saved_project(colleague)["plans"], PROJECT_OF_0_2["plans"])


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
