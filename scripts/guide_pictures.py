"""Take the guide's pictures, in both languages: `.venv/bin/python -m scripts.guide_pictures`.

Needs Chromium, a Chinese font and the `china` extra.
"""

import io
import re
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser import practice
from tests.browser.chromium import LAPTOP, launch
from tests.browser.visitor import Visitor
from tests.servers import Server

IMAGES = Path(__file__).parent.parent / "docs/images"
LANGUAGES = {"en": "", "zh-CN": ".zh"}
# Fewer than the default: the pictures hardly differ, and come much sooner.
TRIALS = "100"
PATIENCE_MS = 300_000


def take_pictures(visitor: Visitor, language: str) -> None:
    page = visitor.page

    def save(name: str, selector: str = "body") -> None:
        page.locator("[data-basemap=loaded]").first.wait_for()
        page.evaluate("document.querySelector('.notice')?.remove()")
        page.mouse.move(0, 0)
        page.wait_for_timeout(600)
        picture = Image.open(io.BytesIO(page.locator(selector).screenshot())).convert("RGB")
        # A palette makes a screenshot a third of the size.
        small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
        small.save(IMAGES / f"{name}{LANGUAGES[language]}.png", optimize=True)

    def import_list(text: str) -> None:
        visitor.paste(text)
        page.wait_for_selector("dialog .station")
        page.click("dialog .dialog-foot .primary")
        visitor.wait_for("preview")

    visitor.open("/")
    import_list(practice.station_list(language))
    province = page.locator("#questions .choice", has_text="湖北省")
    province.wait_for()
    save("questions")

    page.locator("#questions .choice").first.click()
    province.click()
    province.wait_for(state="detached")
    visitor.paste(practice.names_with_sensors(language))
    page.click("dialog .primary")
    page.select_option("#target-error", "0.5")
    page.click("#settings-tab")
    page.locator("#settings-panel summary").last.click()
    visitor.enter("Trials" if language == "en" else "模拟次数", TRIALS)
    page.click("#stations-tab")
    visitor.evaluate()
    save("workspace")

    visitor.click_map(30.4, 115.3)
    page.wait_for_selector(".point-card")
    save("point", ".leaflet-popup-content-wrapper")

    page.click("#studies-tab")
    page.click("button.study-start")
    page.wait_for_selector(".chart circle")
    save("study")

    page.locator("#results a[href*='/c/']").click()
    page.wait_for_url(re.compile("/c/"))
    page.wait_for_selector(".pane .map[data-shows=result]")
    save("comparison")

    page.evaluate("localStorage.clear()")
    visitor.open("/")
    import_list(practice.mapping_array())
    page.locator("#questions .choice").first.click()
    page.select_option("#map-tools select", "vertical_error_km")
    visitor.wait_for("preview")
    page.click(".aloft-bar button")
    visitor.click_map(30.6, 113.1)
    visitor.click_map(30.6, 115.3)
    page.wait_for_selector(".section-plot svg")
    save("section")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            browser = launch(playwright)
            for language in LANGUAGES:
                context = browser.new_context(base_url=server.url, viewport=LAPTOP, locale=language)
                context.set_default_timeout(PATIENCE_MS)
                take_pictures(Visitor(context, server.url), language)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
