import shapely
from playwright.sync_api import expect

HALVES = {"West": (113.5, 37, 116, 41), "East": (116, 37, 119, 41)}
DISTRICTS = [{"name": name, "geometry": shapely.box(*box).__geo_interface__} for name, box in HALVES.items()]
SITES = "name,lat,lon,site cost\nNorth,40.9,116,3\nDawn,39,118.4,4\nDusk,39,113.6,5\nSouth,37.1,116.1,6"
PRICES = "Model\tPrice (kEUR)\tTiming error (ns)\nFine\t10\t300"


def study_of(visitor):
    return visitor.get(f"studies/{visitor.path.split('/')[2]}/")


def test_a_budget_buys_from_a_pasted_price_list_and_a_choice_is_refused_with_one_click(visitor, layout):
    page, settings = visitor.page, {"method": "bound", "thresholds_km": [0.4], "districts": DISTRICTS}
    visitor.open(f"/?evaluation={visitor.post('evaluations', layout | settings)['id']}")
    page.get_by_role("tab", name="Studies").click()
    page.get_by_label("Question").select_option("budget")
    visitor.enter("Budget of year 1", "25")
    visitor.press("Add a year")
    visitor.enter("Target for the region", "150")
    for opener, text in (("Import a price list", PRICES), ("Import candidate sites", SITES)):
        visitor.press(opener)
        page.locator("dialog textarea").fill(text)
        visitor.press("Read the pasted text")
    visitor.press("Accept")
    expect(page.get_by_role("group", name="Price list").get_by_label("Timing error (µs)")).to_have_value("0.3")
    visitor.press("Start the study")
    expect(page.get_by_text("Enter a share from 0 to 100.")).to_be_visible()
    visitor.assert_accessible()
    visitor.enter("Target for the region", "")
    visitor.reload()
    page.get_by_role("tab", name="Studies").click()
    visitor.press_to_leave("Start the study")

    study = study_of(visitor)
    request, actions = study["request"], study["result"]["actions"]
    assert (request["budget"], request["currency"]) == ([25, 25], "kEUR")
    assert [site["site_cost"] for site in request["candidates"]] == [3, 4, 5, 6]
    expect(page.locator(".headline")).to_contain_text(f"for {study['result']['cost']:g} kEUR")
    for kind, mark in (("build", "added"), ("replace", "replaced")):
        expect(page.locator(f".station.{mark}")).to_have_count(sum(one["kind"] == kind for one in actions))
    page.get_by_text("Runners-up").first.click()
    visitor.assert_accessible()

    built = next(one for one in actions if one["kind"] == "build")
    visitor.press_to_leave(f"Refuse the site: {built['name']}")
    expect(page.get_by_text(f"Refused: {built['name']}")).to_be_visible()
    others = study_of(visitor)["result"]["sites"]
    assert built["name"] not in [site["name"] for site in others]

    # A proposed site that is switched off in the workspace is refused too, and does not come back as a candidate.
    page.get_by_role("link", name="Copy to my workspace").click()
    page.get_by_label(f"{others[0]['name']} is switched on").uncheck()
    page.get_by_role("tab", name="Studies").click()
    visitor.press_to_leave("Start the study")
    again = study_of(visitor)["request"]
    refused = {again["candidates"][rule["candidate"]]["name"] for rule in again["refused"]}
    assert refused == {built["name"], others[0]["name"]}


def test_a_move_is_drawn_and_can_be_insisted_on_swapped_and_left_undone(visitor, layout):
    def rerun(label):
        before = visitor.path
        page.get_by_role("button", name=label).first.click()
        page.wait_for_url(lambda url: before not in url)
        visitor.wait_until_ready()
        return study_of(visitor)

    page, stray = visitor.page, {"name": "Stray", "lat": 39.05, "lon": 116.05}
    sites = [{"name": "North", "lat": 40.9, "lon": 116}, {"name": "Dawn", "lat": 39, "lon": 118.4}]
    settings = {"grid": layout["grid"], "method": "bound", "thresholds_km": [0.4], "districts": DISTRICTS}
    prices = {"models": [{"name": "Dear", "price": 50}], "move_cost": 2, "budget": 2}
    body = {"kind": "optimise", "stations": [*layout["stations"], stray], "candidates": sites, "settings": settings}
    visitor.open(f"/s/{visitor.post('studies', body | prices)['id']}/")
    (move,) = study_of(visitor)["result"]["actions"]
    expect(page.locator(".station.moved")).to_have_count(1)

    assert [one["insisted"] for one in rerun("Insist:")["result"]["actions"]] == [True]
    page.get_by_text("Runners-up").click()
    (other,) = rerun("Take this instead")["result"]["actions"]
    assert (other["station"], other["candidate"]) == tuple(move["alternatives"][0][k] for k in ("station", "candidate"))
    assert other["station"] not in [one["station"] for one in rerun("Leave it as it is")["result"]["actions"]]
    assert len(rerun("Undo:")["request"]["refused"]) == 1
