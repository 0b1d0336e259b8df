"""Several people at one browser, on a server where logging in is optional."""

import pytest
from playwright.sync_api import expect

from tests.servers import Server

PASSWORD = "thunder-in-spring"
MAKE_USERS = f"""from django.contrib.auth.models import User
for name in ("li", "wang", "zhao"): User.objects.create_user(name, password="{PASSWORD}")"""


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("office"))
    try:
        running.manage("shell", "-c", MAKE_USERS)
        yield running
    finally:
        running.stop()


def log_in(visitor, name):
    if visitor.path != "/accounts/login/":
        visitor.page.get_by_role("link", name="Log in").click()
    visitor.page.get_by_label("Username").fill(name)
    visitor.page.get_by_label("Password").fill(PASSWORD)
    visitor.press_to_leave("Log in")


def log_out(visitor):
    visitor.page.get_by_role("button", name="Log out").click()
    expect(visitor.page.get_by_role("link", name="Log in")).to_be_visible()
    visitor.wait_until_ready()


def saved_ids(visitor):
    return [one["id"] for one in visitor.get("evaluations/")["results"]]


def test_drafts_and_results_belong_to_the_account_that_took_them_over(new_visitor, office):
    visitor = new_visitor(office.url)
    visitor.open("/")
    visitor.press("Try an example")
    visitor.wait_for("result")
    early = saved_ids(visitor)
    log_in(visitor, "li")
    visitor.wait_for("result")
    assert saved_ids(visitor) == early
    other_tab = visitor.context.new_page()
    other_tab.goto("/")
    expect(other_tab.locator("#station-count")).to_have_text("5")

    log_out(visitor)
    expect(other_tab.locator("#station-count")).to_have_text("0")
    other_tab.close()
    assert (visitor.stations(), saved_ids(visitor)) == ([], [])
    log_in(visitor, "wang")
    assert (visitor.stations(), saved_ids(visitor)) == ([], [])
    visitor.press("Try an example")
    visitor.wait_for("result")
    assert len({*saved_ids(visitor), *early}) == 2

    log_out(visitor)
    visitor.enter("Name of the plan", "Sketch")
    log_in(visitor, "li")
    expect(visitor.page.locator("#plan-tabs [aria-pressed]")).to_have_text(["Plan A", "Sketch"])
    visitor.press("Plan A")
    visitor.wait_for("result")
    assert saved_ids(visitor) == early


def test_an_ended_login_saves_nothing_under_nobody_and_loses_nothing(new_visitor, office):
    visitor = new_visitor(office.url)
    visitor.allow_failed_requests(401)
    visitor.open("/")
    log_in(visitor, "zhao")
    visitor.context.clear_cookies(name=next(c["name"] for c in visitor.context.cookies() if "session" in c["name"]))
    visitor.press("Try an example")
    visitor.page.wait_for_url("**/accounts/login/*")
    assert saved_ids(visitor) == []
    log_in(visitor, "zhao")
    visitor.evaluate()
    assert (len(visitor.stations()), len(saved_ids(visitor))) == (5, 1)
