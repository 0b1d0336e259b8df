"""An audit from the form to a plan with the fitted sensors."""

from playwright.sync_api import expect

from benchmarks.networks import Truth, as_merlin_csv, province, record

NETWORK = province(6)


def start_audit(visitor):
    page = visitor.page
    page.click("#studies-tab")
    visitor.press("Audit")
    visitor.press("Choose a catalogue")
    visitor.press("Add a catalogue")
    strokes = as_merlin_csv(record(NETWORK, Truth(down={1: (0, 9)}), 1500)).encode()
    page.locator("dialog input[type=file]").set_input_files(
        {"name": "june.csv", "mimeType": "text/csv", "buffer": strokes}
    )
    expect(page.locator("dialog .found-strokes")).to_be_visible()
    visitor.press("Accept")
    page.click("#studies-tab")
    visitor.press_to_leave("Start the study")


def test_an_audit_names_the_dead_station_draws_its_checks_and_gives_a_plan(visitor):
    page = visitor.page
    visitor.open("/")
    visitor.paste("name,lat,lon\n" + "".join(f"{one.name},{one.lat},{one.lon}\n" for one in NETWORK))
    visitor.press("Accept")
    page.locator("#questions").get_by_role("button", name="Real network").click()
    start_audit(visitor)
    expect(page.locator("table[data-key=stations] tbody tr").first).to_contain_text("S2down throughout")
    maps = page.locator(".cell-maps[data-drawn]:has(figure:nth-child(3))")
    expect(maps.locator("figcaption")).to_have_text(["Measured", "Fitted", "Assumed"])
    maps.get_by_role("button", name="Median current (kA)").click()
    maps.get_by_role("application", name="Fitted").press("Enter")
    expect(maps.locator(".leaflet-popup")).to_contain_text("Median current (kA)Measured")
    visitor.assert_accessible()
    visitor.assert_fits_the_screen()

    page.get_by_role("link", name="Plan with the fitted sensors").click()
    visitor.wait_for("preview")
    expect(page.locator("#results")).to_contain_text("fitted to june.csv by audit")
    expect(page.locator("#results")).to_contain_text("allowing for those missed")


def test_with_no_stations_it_asks_for_no_sensors_and_maps_what_was_measured(visitor):
    visitor.open("/")
    start_audit(visitor)
    expect(visitor.page.locator(".cell-maps[data-drawn] figcaption")).to_have_text(["Measured"])
    expect(visitor.page.locator("table[data-key=measured]")).to_contain_text("Whole catalogue")
