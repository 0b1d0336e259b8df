"""The parts in which a result is shown. Each holds finished text, which a page or a document only lays out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.utils.translation import gettext as _

from errormaps.formats.wording.descriptions import with_figure

Style = Literal["heading", "finding", "body", "note", "basis", "caution"]
Tone = Literal["", "good", "bad", "muted"]


@dataclass(frozen=True)
class Sentence:
    """A paragraph. A `basis` says what the figures beside it rest on, and a `caution` must not be overlooked."""

    text: str
    style: Style = "body"

    def to_dict(self) -> dict[str, Any]:
        return {"type": "sentence", "text": self.text, "style": self.style}


@dataclass(frozen=True)
class Headline:
    """A large `figure`, the `words` that follow it, and labelled facts. With no figure it is a list of facts.

    `key` names it for a page that shows one of several, and is the same in every language.
    """

    title: str
    figure: str = ""
    words: str = ""
    facts: Sequence[tuple[str, str]] = ()
    key: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"type": "headline", **vars(self), "facts": [list(fact) for fact in self.facts]}


@dataclass(frozen=True)
class Cell:
    """`value` is the number to sort or look up by, and `bar` a length from 0 to 1. `tone` colours the `note`, which
    goes under the text, or without one the text."""

    text: str
    value: float | None = None
    note: str = ""
    tone: Tone = ""
    bar: float | None = None

    def __str__(self) -> str:
        return with_figure(self.text, self.note.strip("()")) if self.note else self.text


@dataclass(frozen=True)
class FigureTable:
    """Each row's first cell is its heading."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    key: str = ""

    def texts(self) -> list[list[str]]:
        """The header and the rows, for where there is only plain text."""
        return [list(map(str, row)) for row in (self.header, *self.rows)]

    def to_dict(self) -> dict[str, Any]:
        rows = [[_cell_dict(cell) for cell in row] for row in self.rows]
        return {"type": "table", "title": self.title, "header": list(self.header), "rows": rows, "key": self.key}


Part = Sentence | Headline | FigureTable


def tone_of(change: float) -> Tone:
    """Where more is better."""
    return "good" if change > 0 else "bad" if change < 0 else "muted"


def verdict(passes: bool, why: str = "") -> Cell:
    return Cell(_("Pass"), 1, tone="good") if passes else Cell(_("Fail"), 0, why, "bad")


def sentences(texts: Iterable[str], style: Style) -> list[Part]:
    return [Sentence(text, style) for text in texts]


def shown_json(sections: Mapping[str, Iterable[Part]]) -> dict[str, list[dict[str, Any]]]:
    """A reply's `shown`."""
    return {name: [part.to_dict() for part in parts] for name, parts in sections.items()}


def _cell_dict(cell: Cell | str) -> dict[str, Any]:
    if isinstance(cell, str):
        return {"text": cell}
    return {"text": cell.text} | {name: value for name, value in vars(cell).items() if value not in (None, "")}
