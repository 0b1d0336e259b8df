import pytest

from tests.browser.chromium import PHONE


@pytest.mark.parametrize(
    ("locale", "viewport"), [("en", PHONE), ("zh-CN", PHONE), ("en", {"width": 1024, "height": 768})]
)
def test_the_workspace_and_the_guide_fit(new_visitor, locale, viewport):
    visitor = new_visitor(locale=locale, viewport=viewport)
    visitor.open("/")
    visitor.assert_fits_the_screen()
    tab = visitor.page.locator("#plan-tabs [aria-pressed]")
    assert tab.evaluate("tab => tab.scrollWidth <= tab.clientWidth && tab.offsetWidth < tab.parentNode.offsetWidth / 2")
    visitor.page.goto("/guide/")
    visitor.assert_fits_the_screen()
    visitor.assert_accessible()
