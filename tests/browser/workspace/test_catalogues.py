"""A catalogue from the file to the figures, the map and the optimiser."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.browser.test_recordings import DROP
from tests.errormaps.formats.writers.layouts import pdf_text

STORM = (40.5, 117.5)
GROUND = np.random.default_rng(0).normal(STORM, 0.01, (300, 2))
CSV = "time,lat,lon,cloud\n" + "".join(
    [
        *(f"2024-07-01,{lat:.4f},{lon:.4f},0\n" for lat, lon in GROUND),
        *["2024-07-01,42.4,112.9,0\n", "2024-07-02,39.1,116.1,1\n"] * 100,
        "2024-07-02,116.1,39.1,0\n",
    ]
)
# The middle of all that is painted within 40 pixels of a point, from that point.
OFFSET = """(() => {
    const canvas = map.getPane("density").querySelector("canvas");
    const { x, y } = map.latLngToContainerPoint(%s).round();
    const { data } = canvas.getContext("2d").getImageData(x - 40, y - 40, 81, 81);
    const sums = [0, 0, 0];
    for (let i = 0; i < 81 * 81; i++)
        for (const [k, value] of [i %% 81 - 40, Math.floor(i / 81) - 40, 1].entries())
            sums[k] += value * data[4 * i + 3];
    return sums[2] ? Math.hypot(sums[0], sums[1]) / sums[2] : 1000;
})()"""


def choose_file(visitor):
    visitor.page.get_by_role("tab", name="Region").click()
    visitor.press("Add a catalogue")
    file = {"name": "july.csv", "mimeType": "text/csv", "buffer": CSV.encode()}
    visitor.page.locator("dialog input[type=file]").set_input_files(file)
    expect(visitor.page.locator("dialog .found-strokes")).to_have_text(re.compile(r"500\D*2024-07-01 – 2024-07-02"))


def test_a_filtered_catalogue_gives_the_share_of_strokes_and_their_density(planner):
    page = planner.page
    choose_file(planner)
    expect(page.locator("dialog .problems")).to_contain_text("Row 502: latitude 116.1")
    page.get_by_label("Cloud pulses").select_option("drop")
    expect(planner.button("Accept")).to_be_disabled()
    planner.press("Apply the filters")
    expect(page.locator("dialog .found-strokes")).to_have_text(re.compile(r"400\D*2024-07-01$"))
    planner.assert_accessible()
    planner.press("Accept")
    expect(page.locator("#catalogue-choice")).to_contain_text("undercounts")
    planner.evaluate()
    expect(page.locator("#results")).to_contain_text("Share of strokes")
    expect(page.locator(".coverage[data-key='5']")).to_contain_text("75.0%")
    assert [one["count"] for one in planner.get("catalogues/")["results"]] == [400]

    (evaluation, *_) = planner.get("evaluations/")["results"]
    planner.open(f"/e/{evaluation['id']}/")
    page.wait_for_selector("#map[data-density=shown]")
    page.evaluate("new Promise(requestAnimationFrame)")
    assert planner.on_map(OFFSET % list(STORM)) < 10
    planner.on_map("void map.setView([20, 80], 8, {animate: false})")
    expect(page.locator(".density-key li")).to_have_count(0)
    page.get_by_label("Strokes per km²").uncheck()
    page.wait_for_selector("#map[data-density=none]")

    planner.open("/saved/")
    expect(page.locator("#catalogues")).to_contain_text("Strokes: 400")
    planner.press("Delete july.csv (no cloud pulses)")
    planner.press("Delete")
    expect(page.locator("#catalogues")).to_be_hidden()
    planner.open(f"/e/{evaluation['id']}/")
    page.wait_for_selector("#map[data-density=shown]")


def test_a_study_for_the_most_strokes_ranks_the_stations_as_its_document_does(visitor, layout):
    page, file = visitor.page, {"name": "july.csv", "mimeType": "text/csv", "buffer": CSV.encode()}
    visitor.open("/")
    catalogue = visitor.context.request.post("/api/v1/catalogues/", multipart={"file": file}).json()["id"]
    settings = {"method": "bound", "thresholds_km": [2], "catalogue": catalogue}
    visitor.open(f"/?evaluation={visitor.post('evaluations', layout | settings)['id']}")
    page.get_by_role("tab", name="Studies").click()
    visitor.press("Import candidate sites")
    page.locator("textarea").fill("name,lat,lon\nNorth,41.5,113.5\nSouth,37.5,116")
    visitor.press("Read the pasted text")
    visitor.press("Accept")
    visitor.enter("Stations to add", "1")
    page.get_by_label("Cover the most strokes").check()
    visitor.press_to_leave("Start the study")
    expect(page.locator(".headline").first).to_contain_text("of the strokes, with 1 new station")
    expect(page.locator("#page")).to_contain_text("Most strokes")

    ranking = page.locator("[data-key=before]")
    expect(ranking.locator("thead")).to_contain_text("Share of strokes")
    rows = [
        "".join(row.split()).replace("points", "").replace("km²", "")
        for row in ranking.locator("tbody tr").all_inner_texts()
    ]
    report = visitor.context.request.get(f"/api/v1/studies/{visitor.path.split('/')[2]}/report.pdf", timeout=180_000)
    assert len(rows) == 6
    text = "".join(pdf_text(report.body()).split())
    assert [row for row in rows if row not in text] == []


def test_a_catalogue_that_is_not_accepted_is_not_kept(planner):
    choose_file(planner)
    planner.page.wait_for_selector("dialog [data-density=shown]")
    with planner.page.expect_response(lambda reply: reply.request.method == "DELETE"):
        planner.press("Cancel")
    assert planner.get("catalogues/")["count"] == 0


def test_the_first_strokes_are_shown_and_marked_columns_are_read(planner):
    page = planner.page
    rows = [f"07/0{1 + n % 2}/2024,{lat:.4f},{lon:.4f},-12500,{n % 2}" for n, (lat, lon) in enumerate(GROUND)]
    page.get_by_role("tab", name="Region").click()
    planner.press("Add a catalogue")
    file = {"name": "odd.csv", "mimeType": "text/csv", "buffer": "\n".join(["day,lat,lon,X1,X2", *rows]).encode()}
    page.locator("dialog input[type=file]").set_input_files(file)
    expect(page.locator("dialog .problems")).to_contain_text("Set the date order")
    page.get_by_label("Order of dates").select_option("month_first")
    first = page.locator(".first-strokes tbody tr").first
    expect(first).to_contain_text("2024-07-01")
    planner.press("Mark the columns yourself")
    page.get_by_label("Column 4").select_option("current")
    page.get_by_label("Column 5").select_option("cloud")
    expect(planner.button("Accept")).to_be_disabled()
    planner.press("Apply the marks")
    expect(first).to_contain_text("-12.5Ground stroke")
    expect(page.locator("dialog")).to_contain_text("The peak current is read from “X1”, in A.")
    planner.assert_accessible()
    planner.press("Accept")
    expect(page.locator("#catalogue-choice")).to_contain_text("Strokes: 300")


def test_dropped_files_each_go_where_they_belong(planner):
    def day(number):
        rows = [f"2024-07-0{number} 08:00:{n % 60:02}.5,{lat:.4f},{lon:.4f},-9" for n, (lat, lon) in enumerate(GROUND)]
        return "\n".join(["time,lat,lon,current", *rows])

    page = planner.page
    planner.allow_failed_requests("400")
    page.evaluate(DROP, {"first.csv": day(1)})
    expect(page.locator("dialog .found-strokes")).to_contain_text("Strokes: 300")
    planner.press("Cancel")
    grid = "ncols 2\nnrows 2\nxllcorner 116\nyllcorner 39\ncellsize 0.005\n100 200\n300 400\n"
    page.evaluate(DROP, {"dem.asc": grid, "1.csv": day(1), "2.csv": day(2), "list.csv": "name,lat,lon\nA,39.7,116.8"})
    expect(page.locator("dialog .found")).to_have_text("1 station")
    planner.press("Cancel")
    expect(page.locator("dialog .found-strokes")).to_contain_text("Strokes: 600")
    planner.press("Accept")
    expect(page.locator("#terrain-choice")).to_contain_text("dem.asc")
