import re

import pytest
from django.contrib.auth import get_user_model

from frontend.guide import DOCS, GUIDES, rendered


@pytest.mark.parametrize(("language", "title"), [("en", "Planner&#x27;s guide"), ("zh-CN", "规划人员指南")])
def test_the_guide_follows_the_language_and_all_its_pictures_and_links_work(client, db, language, title):
    html = client.get("/guide/", headers={"Accept-Language": language}).content.decode()
    assert f"<title>{title}" in html
    article = html[html.index("<article>") :]
    pictures = re.findall(r'src="([^"]+)"', article)
    assert len(pictures) >= 5
    for picture in pictures:
        assert b"".join(client.get(picture).streaming_content).startswith(b"\x89PNG"), picture
    for path, anchor in re.findall(r'href="(/[^"#]+)#?([^"]*)"', article):
        reply = client.get(path)
        assert reply.status_code == 200, path
        assert not anchor or f'id="{anchor}"' in reply.content.decode(), (path, anchor)


@pytest.mark.parametrize("name", GUIDES.values())
def test_no_emphasis_is_left_unrendered(name):
    """Markdown does not close ** between Chinese punctuation and a character."""
    assert "**" not in rendered(name).html


def test_no_page_of_the_docs_breaks_the_content_policy():
    assert [path.name for path in DOCS.glob("*.md") if re.search(r"<script| style=", rendered(path.stem).html)] == []


@pytest.mark.parametrize("path", ["/guide/nothing/", "/guide/..%2FREADME/", "/guide/images/..%2Fguide.md"])
def test_only_the_docs_are_served(client, db, path):
    assert client.get(path, follow=True).status_code == 404


def test_the_header_links_the_guide_and_offers_sign_in_once_there_is_an_account(client, db):
    before = client.get("/").content.decode()
    assert 'href="/guide/"' in before
    assert "/accounts/login/" not in before
    get_user_model().objects.create_user("li")
    assert 'href="/accounts/login/?next=/saved/"' in client.get("/saved/").content.decode()
    assert "You can also work without" in client.get("/accounts/login/").content.decode()
