import re
from pathlib import Path

import polib
import pytest

FRONTEND = Path(__file__).parents[2] / "frontend"
MODULES = sorted((FRONTEND / "static/frontend/js").rglob("*.js"))


@pytest.mark.parametrize("path", ["/", "/saved/", "/recordings/", "/e/any/", "/c/any/", "/accounts/login/", "/guide/"])
def test_a_page_has_no_inline_script_or_style_and_names_no_other_host(client, db, path):
    html = client.get(path).content.decode()
    assert "<main" in html
    assert not re.findall(r"<style| style=| on\w+=|<script(?![^>]*(?:src=|application/json))|https?://", html)


def test_a_page_preloads_modules_at_every_depth(client, db):
    preloaded = re.findall(r'rel="modulepreload" href="/static/frontend/js/([^"]+)"', client.get("/").content.decode())
    assert {"workspace/workspace.js", "map/create.js", "map/outlines.js"} <= set(preloaded)
    assert len(preloaded) == len(set(preloaded))
    assert "comparison/table.js" not in preloaded


def test_no_module_builds_markup_from_text():
    assert [path.name for path in MODULES if re.search(r"(inner|outer|Adjacent)HTML", path.read_text("utf-8"))] == []


def test_every_message_in_the_scripts_is_in_the_compiled_chinese_catalogue():
    compiled = {entry.msgid for entry in polib.mofile(str(FRONTEND / "locale/zh_Hans/LC_MESSAGES/djangojs.mo"))}
    used = {text for path in MODULES for text in re.findall(r'gettext\(\s*"([^"]+)"', path.read_text("utf-8"))}
    assert len(used) > 200
    assert used - compiled == set()
