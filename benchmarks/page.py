"""What a planner waits for, timed inside a real browser against a real server."""

import statistics
from collections.abc import Callable, Iterator
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.service import embedded
from benchmarks.timing import print_table
from tests.browser.chromium import LAPTOP, find_chromium, launch
from tests.browser.visitor import Visitor, centre_of

REPEATS = 9

# From a click or an entered value to the frame after the one that paints the new contours.
UNTIL_DRAWN = """([selector, value, shows]) => new Promise(resolve => {
    const [control, started] = [document.querySelector(selector), performance.now()];
    if (value === null) control.click();
    else Object.assign(control, {value}).dispatchEvent(new Event("change"));
    const check = () => document.querySelector(`#results[data-shows=${shows}][aria-busy=false]`)
        ? requestAnimationFrame(() => resolve(performance.now() - started))
        : requestAnimationFrame(check);
    requestAnimationFrame(check);
})"""
UNTIL_READY = """new MutationObserver(() => { window.readyMs ??= performance.now() })
    .observe(document, {subtree: true, attributeFilter: ["data-ready"]})"""
FRAME_DURING_DRAG = """async ([x, y]) => {
    const fire = (target, type, dx) => target.dispatchEvent(
        new MouseEvent(type, {clientX: x + dx, clientY: y, bubbles: true, cancelable: true, view: window}));
    const grabbed = document.elementFromPoint(x, y);
    fire(grabbed, "mousedown", 0);
    const started = performance.now();
    for (let step = 1; step <= 60; step++) {
        fire(grabbed, "mousemove", step);
        await new Promise(requestAnimationFrame);
    }
    const frameMs = (performance.now() - started) / 60;
    fire(grabbed, "mouseup", 60);
    return frameMs;
}"""
FRAME_MS = 1000 / 60


def row(name: str, ms: float, baseline: str, baseline_ms: float) -> list[str]:
    return [name, f"{ms:,.0f} ms", f"{baseline}, {baseline_ms:,.0f} ms", f"{ms / baseline_ms:.1f}"]


def load_row(arrive: Callable[[], Any]) -> list[str]:
    ready_ms, html_ms = [], []
    for _ in range(REPEATS):
        visitor = arrive()
        visitor.page.add_init_script(UNTIL_READY)
        visitor.open("/")
        ready_ms.append(visitor.page.evaluate("readyMs"))
        html_ms.append(visitor.page.evaluate("performance.getEntriesByType('navigation')[0].responseEnd"))
        visitor.leave()
    return row("First visit, until usable", statistics.median(ready_ms), "the HTML alone", statistics.median(html_ms))


def paper_rows(visitor: Any) -> Iterator[list[str]]:
    visitor.open("/")
    visitor.press("Try an example")
    visitor.wait_for("result")
    visitor.page.wait_for_selector("#map[data-basemap=loaded]")
    preview_ms, result_ms, compute_ms = [], [], []
    for repeat in range(1, REPEATS + 1):
        # A new layout each time, so that nothing is answered from a cache.
        preview_ms.append(visitor.page.evaluate(UNTIL_DRAWN, ["[name=lat]", 39 + repeat / 100, "preview"]))
        result_ms.append(visitor.page.evaluate(UNTIL_DRAWN, ["#evaluate", None, "result"]))
        newest = visitor.get("evaluations/")["results"][0]["id"]
        compute_ms.append(1000 * visitor.get(f"evaluations/{newest}/")["result"]["compute_seconds"])
    computing = ("computing the map", statistics.median(compute_ms))
    yield row("Evaluate to contours drawn, the paper's map", statistics.median(result_ms), *computing)
    yield row("Edit to preview drawn", statistics.median(preview_ms), *computing)
    yield drag_row(visitor, "S1", 5)


def drag_row(visitor: Any, name: str, stations: int) -> list[str]:
    frame_ms = visitor.page.evaluate(FRAME_DURING_DRAG, centre_of(visitor.marker(name)))
    return row(f"A frame of a drag among {stations} stations", frame_ms, "a frame at 60 Hz", FRAME_MS)


def national_row(visitor: Any) -> list[str]:
    visitor.open("/")
    visitor.page.click("#settings-tab")
    visitor.press("Operational network")
    visitor.page.click("#stations-tab")
    visitor.paste("\n".join(["name,lat,lon", *(f"N{n},{22 + n // 20 * 1.3},{92 + n % 20 * 1.6}" for n in range(400))]))
    visitor.press("Accept")
    visitor.wait_for("preview")
    return drag_row(visitor, "N210", 400)


def main() -> None:
    if not find_chromium():
        print("Skipped: Chromium is not on PATH.\n")
        return
    with embedded() as server, sync_playwright() as playwright:
        browser = launch(playwright)

        def arrive() -> Any:
            return Visitor(browser.new_context(base_url=server.url, viewport=LAPTOP, locale="en"), server.url)

        rows = [load_row(arrive), *paper_rows(arrive()), national_row(arrive())]
    print_table(["In Chromium, without a GPU", "Time", "Baseline", "Ratio"], rows)
