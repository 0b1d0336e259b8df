"""A server as a bureau might set it up: on a plain-http LAN address, behind a login, with its own GCJ-02 tiles."""

import math
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import LAN_HOST, centre_of
from tests.servers import Server

PASSWORD = "thunder-in-spring"
# The same place in both datums, as the test suites of public converters give it.
WGS84, GCJ02 = (39.915, 116.404), (39.91640428150164, 116.41024449916938)
ZOOM = 16


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>')

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def tile_url():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{tiles.server_port}/"
        tiles.shutdown()


@pytest.fixture(scope="module")
def bureau(tmp_path_factory, tile_url):
    running = Server(
        tmp_path_factory.mktemp("bureau"),
        TOAWEB_ALLOWED_HOSTS=LAN_HOST,
        TOAWEB_REQUIRE_LOGIN="1",
        TOAWEB_TILE_URL=tile_url + "{s}/{z}/{x}/{y}.svg",
        TOAWEB_TILE_SUBDOMAINS="1-4",
        TOAWEB_TILE_ATTRIBUTION="The bureau's <b>map</b>",
        TOAWEB_TILE_DATUM="gcj02",
    )
    try:
        running.manage("createsuperuser", "--noinput", "--username=li", "--email=", DJANGO_SUPERUSER_PASSWORD=PASSWORD)
        yield running
    finally:
        running.stop()


@pytest.fixture
def clerk(new_visitor, bureau, tile_url):
    visitor = new_visitor(f"http://{LAN_HOST}:{bureau.port}")
    visitor.origins.append(tile_url)
    visitor.allow_failed_requests(401)
    return visitor


def log_in(visitor):
    visitor.page.get_by_label("Username").fill("li")
    visitor.page.get_by_label("Password").fill(PASSWORD)
    visitor.press_to_leave("Log in")


def test_the_login_is_asked_for_the_draft_is_kept_and_the_link_copies_without_https(clerk):
    page = clerk.page
    clerk.open("/")
    assert not page.evaluate("isSecureContext")
    clerk.press("Try an example")
    page.wait_for_url("**/accounts/login/*")
    clerk.assert_accessible()
    log_in(clerk)
    assert len(clerk.stations()) == 5

    clerk.evaluate()
    clerk.press("Share")
    expect(page.locator("dialog")).to_contain_text("Link copied.")
    clerk.press("Close")
    name = page.get_by_label("Name of the plan")
    name.fill("")
    name.press("Control+V")
    expect(name).to_have_value(re.compile(rf"^{clerk.url}/e/.+/#.*view="))

    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_role("link", name="Log in")).to_be_visible()


def test_the_bundled_map_stands_in_for_a_tile_server_that_gives_nothing(clerk, tile_url):
    clerk.allow_failed_requests(404)
    clerk.page.route(f"{tile_url}**", lambda route: route.fulfill(status=404))
    clerk.open("/")
    expect(clerk.page.locator("#map")).to_have_attribute("data-basemap", "loaded")


def test_overlays_and_clicks_are_placed_right_on_gcj02_tiles(clerk):
    page = clerk.page
    clerk.open(f"/#view={GCJ02[0]},{GCJ02[1]},{ZOOM}")
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("The bureau's <b>map</b>")
    x = (GCJ02[1] / 360 + 0.5) * 2**ZOOM
    y = (0.5 - math.asinh(math.tan(math.radians(GCJ02[0]))) / (2 * math.pi)) * 2**ZOOM
    tile = page.locator(f"img.leaflet-tile-loaded[src$='/{ZOOM}/{int(x)}/{int(y)}.svg']").bounding_box()
    addresses = page.locator("img.leaflet-tile").evaluate_all("tiles => tiles.map(tile => tile.src)")
    assert {address.split("/")[3] for address in addresses} == set("1234")
    on_tiles = (tile["x"] + x % 1 * 256, tile["y"] + y % 1 * 256)

    page.mouse.click(*on_tiles)
    [(_, lat, lon)] = clerk.stations()
    # A click is kept to four decimals; the shift between the datums is 0.0014° and 0.0062°.
    assert (float(lat), float(lon)) == pytest.approx(WGS84, abs=0.00011)
    clerk.enter("S1: Latitude", str(WGS84[0]))
    clerk.enter("S1: Longitude", str(WGS84[1]))
    assert centre_of(clerk.marker("S1")) == pytest.approx(on_tiles, abs=1.5)
    expect(page.locator(".leaflet-control-attribution")).not_to_contain_text("Natural Earth")
