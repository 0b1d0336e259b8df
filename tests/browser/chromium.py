"""The system's Chromium, for the tests, the page benchmark and the guide's pictures."""

import shutil

from playwright.sync_api import Browser, Playwright

# The first is the same engine without the browser's own windows, and opens a page with a third less work.
PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
# Chromium would otherwise call its maker's hosts at every start.
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 720}


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, PROGRAMS)), None)


def launch(playwright: Playwright, *arguments: str) -> Browser:
    path = find_chromium()
    assert path, "Chromium is not on PATH"
    return playwright.chromium.launch(executable_path=path, args=[*QUIET, *arguments])
