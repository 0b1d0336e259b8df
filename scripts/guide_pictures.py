"""Take the guide's pictures, in both languages: `.venv/bin/python -m scripts.guide_pictures`.

Needs Chromium and a Chinese font.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.chromium import LAPTOP, launch
from tests.browser.visitor import Visitor
from tests.servers import Server

IMAGES = Path(__file__).parent.parent / "docs/images"
LANGUAGES = {"en": "", "zh-CN": ".zh"}
ROWS = [
    ("Baoding", "保定", "38.85", "115.52"),
    ("Tangshan", "唐山", "39.67", "118.15"),
    ("Zhangjiakou", "张家口", "40.78", "114.88"),
    ("Chengde", "承德", "40.98", "117.95"),
    ("Cangzhou", "沧州", "38.33", "116.83"),
    ("Xingtai", "邢台", "37.07", "114.50"),
    ("Handan", "邯郸", "?", "114.47"),
]


def listing(language: str) -> str:
    """A station list with one bad row."""
    if language == "en":
        return "\n".join(["name,lat,lon", *(f"{name},{lat},{lon}" for name, _, lat, lon in ROWS)])
    return "\n".join(["站名,纬度,经度", *(f"{name},{lat},{lon}" for _, name, lat, lon in ROWS)])


def candidates(language: str) -> str:
    """The list of the guide's worked example, as the guide prints it."""
    guide = (IMAGES.parent / f"guide{LANGUAGES[language]}.md").read_text(encoding="utf-8")
    return guide.split("```csv")[1].split("```")[0].strip()


def take_pictures(visitor: Visitor, language: str) -> None:
    page = visitor.page

    def save(name: str, selector: str = "body") -> None:
        page.locator("[data-basemap=loaded]").first.wait_for()
        page.wait_for_timeout(600)
        picture = Image.open(io.BytesIO(page.locator(selector).screenshot())).convert("RGB")
        # A palette makes a screenshot a third of the size.
        small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
        small.save(IMAGES / f"{name}{LANGUAGES[language]}.png", optimize=True)

    visitor.open("/")
    visitor.paste(listing(language))
    page.wait_for_selector("dialog .station")
    save("import", "dialog")

    page.click("dialog .dialog-foot .primary")
    visitor.wait_for("preview")
    visitor.evaluate()
    page.click("[data-warning=clipped] button")
    page.wait_for_selector("[data-warning=clipped]", state="detached")
    visitor.wait_for("result")
    visitor.on_map("void map.setView([39, 116.2], 6.5, {animate: false})")
    page.mouse.move(0, 0)
    save("workspace")

    visitor.click_map(38.2, 118.2)
    page.wait_for_selector(".point-card")
    save("point", ".leaflet-popup-content-wrapper")

    page.click("#plan-actions button:has([href='#icon-copy'])")
    visitor.click_map(37.6, 117.6)
    page.click("#plan-actions button:has([href='#icon-columns'])")
    page.wait_for_selector(".pane .map[data-shows=result]")
    save("comparison")

    page.evaluate("localStorage.clear()")
    visitor.open("/")
    page.click("#try-example")
    visitor.wait_for("result")
    page.click("#studies-tab")
    page.locator(".site-source button").first.click()
    page.fill("dialog textarea", candidates(language))
    page.click("dialog .row > button:only-child")
    page.wait_for_selector("dialog .station")
    page.click("dialog .dialog-foot .primary")
    page.click("button.study-start")
    page.wait_for_selector(".chart circle", timeout=120_000)
    page.set_viewport_size({"width": LAPTOP["width"], "height": 960})
    save("study")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            browser = launch(playwright)
            for language in LANGUAGES:
                context = browser.new_context(base_url=server.url, viewport=LAPTOP, locale=language)
                take_pictures(Visitor(context, server.url), language)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
