import json

import pytest
from playwright.sync_api import expect

LISTING = """站名,省份,纬度,经度
保定,河北,38.85,115.52
唐山,河北,39.67,118.15
张家口,河北,40.78,114.88
邢台,河北,37.07,114.50
承德,河北,不详,117.95
太原,山西,37.78,112.55
大同,山西,40.10,113.33
"""


def test_a_chosen_file_is_previewed_filtered_and_shifted_before_it_is_accepted(visitor, tmp_path):
    page, dialog = visitor.page, visitor.page.locator("dialog")
    (tmp_path / "stations.csv").write_text(LISTING, encoding="gbk")
    visitor.open("/")
    visitor.press("Import or paste")
    with page.expect_file_chooser() as chooser:
        visitor.press("Choose a file")
    chooser.value.set_files(tmp_path / "stations.csv")
    expect(dialog.locator(".station")).to_have_count(6)
    expect(dialog.locator(".problems")).to_contain_text("Row 6")
    expect(dialog).to_contain_text("How it was read")
    assert visitor.stations() == []
    visitor.assert_accessible()

    dialog.get_by_label("河北").check()
    expect(dialog.locator(".found")).to_have_text("4 stations")
    with page.expect_response("**/imports/*"):
        dialog.get_by_label("Datum of the file").select_option("gcj02")
    visitor.press("Accept")
    visitor.wait_for("preview")
    name, _, lon = visitor.stations()[0]
    assert (name, len(visitor.stations())) == ("保定", 4)
    assert 115.52 - float(lon) == pytest.approx(0.006, abs=0.001)


def test_an_ambiguous_paste_is_asked_about_and_can_be_added(planner):
    planner.allow_failed_requests(400)
    planner.press("Import or paste")
    planner.page.locator("textarea").fill("A 41.51 44.77\nB 42.23 45.81\nC 40.95 45.64")
    planner.press("Read the pasted text")
    expect(planner.button("Accept")).to_be_disabled()
    planner.page.locator(".question button").last.click()
    planner.press("Add to my stations")
    expect(planner.page.locator("#station-count")).to_have_text("8")
    assert planner.stations()[5] == ("A", "44.77", "41.51")


def test_columns_and_notation_are_marked_in_a_table_with_the_points_on_the_map(visitor):
    page, dialog = visitor.page, visitor.page.locator("dialog")
    visitor.allow_failed_requests(400)
    visitor.open("/")
    visitor.press("Import or paste")
    page.locator("textarea").fill("Alder~3787~12223~15\nBirch~3734~12164~80\nCedar~3820~12279~7\nDune~3676~12145~3")
    visitor.press("Read the pasted text")
    dialog.get_by_label("Cut the lines").select_option("numbers")
    for column, role in ((2, "lat"), (3, "lon"), (1, "name")):
        dialog.get_by_label(f"Column {column}").select_option(role)
    expect(dialog.locator(".question")).to_contain_text("37.87°, 122.23°")
    dialog.get_by_label("Coordinates", exact=True).select_option("hundredths")
    expect(dialog.locator(".station")).to_have_count(4)
    dialog.get_by_label("Column 3").select_option("")
    expect(dialog.locator(".station")).to_have_count(0)
    expect(visitor.button("Accept")).to_be_disabled()
    dialog.get_by_label("Column 3").select_option("lon")
    dialog.get_by_label("All west").check()
    expect(dialog.locator(".station")).to_have_count(4)
    visitor.assert_accessible()
    visitor.press("Accept")
    expect(page.locator("#station-count")).to_have_text("4")
    assert visitor.stations()[0] == ("Alder", "37.87", "-122.23")


def test_a_dropped_region_is_used_and_an_unreadable_file_is_explained(planner):
    def drop(name, text):
        script = "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }"
        planner.page.dispatch_event(
            "#map", "drop", {"dataTransfer": planner.page.evaluate_handle(script, [name, text])}
        )

    planner.allow_failed_requests(400)
    drop("notes.txt", "Nothing of use.")
    expect(planner.page.locator("dialog .callout.error")).to_be_visible()
    expect(planner.button("Accept")).to_be_disabled()
    planner.press("Cancel")

    ring = [[115, 38], [117, 38], [117, 40], [115, 40], [115, 38]]
    drop("region.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}))
    expect(planner.page.locator("dialog .region")).to_have_count(1)
    planner.press("Accept")
    expect(planner.page.locator(".coverage").first).to_contain_text("of the region")
    assert len(planner.stations()) == 5


def test_every_export_downloads(visitor, layout):
    page = visitor.page
    ids = [visitor.post("evaluations", layout | {"name": "河北"})["id"] for _ in range(2)]

    def download_all():
        visitor.press("Download")
        for choice in page.locator("dialog .choice").all():
            with page.expect_download() as started:
                choice.click()
            yield started.value.suggested_filename.rsplit(".")[-1], started.value.path().read_bytes()

    visitor.open(f"/e/{ids[0]}/#layer=rms_error_km")
    files = list(download_all())
    assert [kind for kind, _ in files] == ["pdf", "docx", "png", "kmz", "gpkg", "geojson", "tif", "csv", "csv"]
    assert [data[:2] for _, data in files[:7]] == [b"%P", b"PK", b"\x89P", b"PK", b"SQ", b'{"', b"II"]
    assert json.loads(files[5][1])["layer"] == "rms_error_km"

    visitor.open(f"/c/{visitor.post('comparisons', {'evaluations': ids})['id']}/")
    assert [(kind, data[:4]) for kind, data in download_all()] == [("pdf", b"%PDF"), ("docx", b"PK\x03\x04")]
