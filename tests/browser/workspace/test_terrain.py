import base64

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.errormaps.api.test_terrains import REQUEST
from tests.errormaps.formats.readers.test_heights import hgt, hill, surveyed, tiff, zipped

DROP = """([name, encoded]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(encoded), letter => letter.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""
# Where the relief begins along one line of the canvas, drawn through the map's projection.
EDGES = """(() => {
    const canvas = map.getPane("relief").firstChild, {x, y} = map.latLngToContainerPoint([30.5, 110.5]);
    const drawn = (...line) => canvas.getContext("2d").getImageData(...line).data.filter((_, at) => at % 4 === 3);
    const first = line => line.findIndex(alpha => alpha > 127);
    return [first(drawn(0, y, canvas.width, 1)), first(drawn(x, 0, 1, canvas.height))];
})()"""


def drop(visitor, name, data):
    visitor.page.evaluate(DROP, [name, base64.b64encode(data).decode()])


def test_a_dropped_terrain_gives_relief_heights_paths_and_a_comparison(visitor):
    page, made = visitor.page, visitor.post("evaluations", REQUEST | {"name": "Hills"})
    visitor.open(f"/?evaluation={made['id']}")
    visitor.allow_failed_requests(400)
    drop(visitor, "dem.tif", tiff(surveyed() * 10))
    expect(page.locator("#terrain-choice")).to_contain_text("look like feet")
    expect(visitor.button("The heights are in feet")).to_be_visible()
    drop(visitor, "tiles.zip", zipped({"N30E110.hgt": hgt(30, 110).tobytes()}))
    expect(page.locator("#terrain-summary")).to_contain_text("Heights every 15″")
    expect(visitor.marker("S1").locator(".height")).to_have_text(f"{hill(30.1, 110.1):,.0f} m")
    visitor.evaluate()
    expect(page.locator("#results")).to_contain_text("No measurement has checked them")
    expect(page.locator("#map[data-relief]")).to_be_attached()
    visitor.click_map(30.3, 110.4)
    expect(page.locator(".paths tbody svg")).to_have_count(5)
    expect(page.locator(".scatter .shift, .shift-marker .shift")).to_have_count(2)
    visitor.assert_accessible()
    visitor.press_to_leave("Compare with and without terrain")
    expect(page.locator(".pane h2")).to_have_text(["Without terrain", "With terrain"])
    expect(page.locator(".pane .map[data-relief]")).to_have_count(1)


@pytest.mark.parametrize("datum", ["wgs84", "gcj02"])
def test_the_relief_lies_where_the_map_puts_its_ground(visitor, datum):
    tile = {"name": "N30E110.hgt", "mimeType": "application/octet-stream", "buffer": hgt(30, 110).tobytes()}
    visitor.open("/")
    terrain = visitor.context.request.post("/api/v1/terrains/", multipart={"file": tile}).json()
    visitor.page.evaluate(
        """async ([id, datum]) => {
            const [{gcj02Crs}, {ReliefLayer}] = await Promise.all(
                ["geo/gcj02", "map/relief"].map(name => import(`/static/frontend/js/${name}.js`)));
            const element = document.createElement("div");
            Object.assign(element, {id: "trial", style: "width: 900px; height: 900px; flex: none"});
            document.body.replaceChildren(element);
            window.map = L.map(element, {crs: datum === "gcj02" ? gcj02Crs() : L.CRS.EPSG3857});
            map.setView([30.55, 110.45], 10);
            new ReliefLayer(map).show(id);
        }""",
        [terrain["id"], datum],
    )
    visitor.page.wait_for_selector("#trial[data-relief]")
    visitor.page.evaluate("new Promise(requestAnimationFrame)")
    bounds = terrain["bounds"]
    west, north = (
        visitor.page.evaluate(f"map.latLngToContainerPoint({at})")
        for at in ([30.5, bounds["west"]], [bounds["north"], 110.5])
    )
    # Here GCJ-02 moves the ground by 4 pixels.
    assert np.array(visitor.page.evaluate(EDGES)) == pytest.approx([west["x"], north["y"]], abs=2)


def test_more_heights_join_the_earlier_ones_in_the_plan_where_the_upload_began(visitor):
    page, held = visitor.page, []
    visitor.open("/")
    drop(visitor, "N30E110.hgt", hgt(30, 110).tobytes())
    expect(page.locator("#terrain-summary")).to_contain_text("N30E110.hgt")
    page.route("**/terrains/?lang*", lambda route: held.append(route), times=1)
    with page.expect_request("**/terrains/?lang*"):
        drop(visitor, "N30E111.hgt", hgt(30, 111).tobytes())
    visitor.press("New plan")
    held[0].continue_()
    expect(page.locator("#notices")).to_contain_text("The change went to Plan A")
    expect(visitor.button("Remove the terrain")).to_be_hidden()
    visitor.press("Plan A")
    expect(page.locator("#terrain-summary")).to_contain_text("110°E–112°E")
