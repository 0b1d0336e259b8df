"""One person at one browser, and what they do most."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

# The tests' browser resolves this to loopback, but does not trust it as it does localhost.
LAN_HOST = "planning.test"
MAP_IN = "(await import('/static/frontend/js/map/create.js')).mapIn(element)"
DESCRIBE_VIEW = "[map.getCenter().lat, map.getCenter().lng, map.getZoom()]"


class Visitor:
    def __init__(self, context, url):
        self.context = context
        self.url = url
        self.origins = [f"{url}/", f"blob:{url}/", "data:"]
        self._faults = []
        self._allowed = []
        context.on("console", lambda message: message.type == "error" and self._faults.append(message.text))
        context.on("weberror", lambda event: self._faults.append(str(event.error.stack)))
        context.on("request", self._check_origin)
        self.page = context.new_page()

    def _check_origin(self, request):
        if not request.url.startswith(tuple(self.origins)):
            self._faults.append(f"Outside request: {request.url}")

    def allow_failed_requests(self, cause):
        """Chromium logs every refused request as an error. Allow those with this status or net:: code."""
        self._allowed.append(re.compile(f"Failed to load resource: .*{cause}"))

    def leave(self):
        self.context.close()
        return [fault for fault in self._faults if not any(allowed.match(fault) for allowed in self._allowed)]

    def open(self, path):
        self.page.goto(path)
        self.wait_until_ready()

    def reload(self):
        self.page.reload()
        self.wait_until_ready()

    def wait_until_ready(self):
        self.page.wait_for_selector("body[data-ready]", state="attached")

    def button(self, name):
        """In the open dialog, or else on the page. One selector, since the dialog may open while we wait."""
        within = "dialog[open], body:not(:has(dialog[open])) #page"
        return self.page.locator(within).get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def press_to_leave(self, name):
        """Press a button that leads to another page, and wait for that."""
        here = self.path
        self.press(name)
        self.page.wait_for_url(lambda url: path_of(url) != here)
        self.wait_until_ready()

    @property
    def path(self):
        return path_of(self.page.url)

    def enter(self, label, text):
        field = self.page.get_by_label(label, exact=True).locator("visible=true")
        field.fill(text)
        field.press("Enter")

    def paste(self, text):
        self.page.evaluate(
            """text => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                const options = {clipboardData, bubbles: true, cancelable: true};
                document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
            }""",
            text,
        )

    def wait_for(self, shows):
        """Until the workspace has caught up, and shows a "result", a "preview" or "nothing"."""
        expect(self.page.locator(f"#results[data-shows={shows}][aria-busy=false]")).to_be_attached()

    def evaluate(self):
        self.page.click("#evaluate")
        self.wait_for("result")

    def radius_km(self, threshold_km=1):
        headline = self.page.locator(f".coverage[data-key='{threshold_km}'] .headline strong").first
        return float(re.sub("[^0-9.]", "", headline.inner_text()))

    def stations(self):
        """The table's rows, as (name, latitude, longitude) texts."""
        rows = self.page.locator("table.stations tbody").evaluate_all(
            "rows => rows.map(row => ['name', 'lat', 'lon'].map(name => row.querySelector(`[name=${name}]`).value))"
        )
        return [tuple(row) for row in rows]

    def marker(self, name):
        return self.page.locator("#map").get_by_title(name, exact=True)

    def on_map(self, expression, selector="#map"):
        """Evaluate JavaScript with `map` as the Leaflet map in an element."""
        return self.page.locator(selector).evaluate(f"async element => {{ const map = {MAP_IN}; return {expression} }}")

    def view(self, selector="#map"):
        return self.on_map(DESCRIBE_VIEW, selector)

    def pixel(self, lat, lon, selector="#map"):
        box = self.page.locator(selector).bounding_box()
        point = self.on_map(f"map.latLngToContainerPoint([{lat}, {lon}])", selector)
        return box["x"] + point["x"], box["y"] + point["y"]

    def near(self, *degrees):
        """Equal to a place that was pointed at, as nearly as a pointer can be at this zoom."""
        return pytest.approx(degrees, abs=2 * 360 / (256 * 2 ** self.view()[2]))

    def click_map(self, lat, lon, selector="#map"):
        self.page.mouse.click(*self.pixel(lat, lon, selector))

    def post(self, route, body):
        """Make something through the API, as this visitor's own."""
        if not self.context.cookies():
            self.context.request.get("/saved/")
        reply = self.context.request.post(f"/api/v1/{route}/", data=body)
        assert reply.ok, reply.text()
        return reply.json()

    def get(self, route):
        return self.context.request.get(f"/api/v1/{route}").json()

    def assert_accessible(self):
        violations = Axe().run(self.page).response["violations"]
        serious = [one for one in violations if one["impact"] in ("serious", "critical")]
        assert not serious, [(one["id"], [node["html"] for node in one["nodes"]]) for one in serious]

    def assert_fits_the_screen(self):
        assert self.page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0


def path_of(url):
    return re.sub(r"^\w+://[^/]+|[?#].*", "", url)


def centre_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
