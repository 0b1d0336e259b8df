"""The planner's guide and the pages that it links to, rendered from the Markdown in docs/."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from markdown_it import MarkdownIt
from markdown_it.token import Token

# A wheel carries the docs inside this package; a checkout has them beside it.
_PACKED = Path(__file__).parent / "docs"
DOCS = _PACKED if _PACKED.is_dir() else Path(__file__).parent.parent / "docs"
GUIDES = {"en": "guide", "zh-hans": "guide.zh"}


@dataclass(frozen=True)
class Page:
    title: str
    html: str
    sections: list[tuple[str, str]]  # anchors and headings


def _address(link: str) -> str | None:
    """Where the app serves what a page of docs/ links to. None for a file that is only in the repository."""
    parts = urlsplit(link)
    if parts.scheme or not parts.path:
        return link
    if parts.path.startswith("images/"):
        return reverse("frontend:guide_picture", args=[parts.path.removeprefix("images/")])
    if not re.fullmatch(r"[\w.-]+\.md", parts.path):
        return None
    name, anchor = parts.path.removesuffix(".md"), f"#{parts.fragment}" if parts.fragment else ""
    languages = {guide: language for language, guide in GUIDES.items()}
    if name in languages:
        return f"{reverse('frontend:guide')}?lang={languages[name]}{anchor}"
    return reverse("frontend:guide_page", args=[name]) + anchor


def _relink(inline: Token) -> None:
    for token in inline.children or []:
        for attribute in {"href", "src"} & token.attrs.keys():
            if address := _address(str(token.attrs.pop(attribute))):
                token.attrs[attribute] = address


@cache
def rendered(name: str) -> Page:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((DOCS / f"{name}.md").read_text(encoding="utf-8"))
    title, sections = name, []
    for index, token in enumerate(tokens):
        _relink(token)
        # The content policy forbids the inline styles that align a table's columns.
        token.attrs.pop("style", None)
        if token.type == "heading_open":
            heading = tokens[index + 1].content.replace("`", "")
            # As GitHub makes them, so that a link to a section works in both places.
            token.attrs["id"] = anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            if token.tag == "h1":
                title = heading
            elif token.tag == "h2":
                sections.append((anchor, heading))
    return Page(title, markdown.renderer.render(tokens, markdown.options, {}), sections)


def page(request: HttpRequest, name: str = "") -> HttpResponse:
    name = name or GUIDES.get(get_language() or "", GUIDES["en"])
    if name not in {path.stem for path in DOCS.glob("*.md")}:
        raise Http404
    language = "zh-hans" if name == GUIDES["zh-hans"] else "en"
    return render(request, "frontend/guide.html", {"guide": rendered(name), "guide_language": language})


def picture(request: HttpRequest, name: str) -> FileResponse:
    if name not in {path.name for path in (DOCS / "images").glob("*.png")}:
        raise Http404
    return FileResponse((DOCS / "images" / name).open("rb"))
