"""Real Chromium against a real server. Any console error or outside request fails the test."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import LAPTOP, find_chromium, launch
from tests.browser.visitor import LAN_HOST, Visitor

# These only bound a failure; a busy machine may be slow.
TIMEOUT_MS = 45_000
expect.set_options(timeout=TIMEOUT_MS)


@pytest.fixture(scope="package")
def browser():
    """Closed on leaving this folder: while Playwright's event loop runs, Django refuses to use the database."""
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        running = launch(playwright, f"--host-resolver-rules=MAP {LAN_HOST} 127.0.0.1")
        yield running
        running.close()


@pytest.fixture
def new_visitor(browser, server):
    """new_visitor() is someone with a fresh browser. It takes `url` for another server, and Playwright's options."""
    visitors = []

    def arrive(url=server.url, **options):
        context = browser.new_context(**{"base_url": url, "viewport": LAPTOP, "locale": "en", **options})
        context.set_default_timeout(TIMEOUT_MS)
        visitors.append(Visitor(context, url))
        return visitors[-1]

    yield arrive
    faults = [fault for one in visitors for fault in one.leave()]
    assert faults == []


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()


@pytest.fixture
def planner(visitor):
    """A visitor who has the paper's five stations evaluated in the workspace."""
    visitor.open("/")
    visitor.press("Try an example")
    visitor.wait_for("result")
    return visitor
