"""The refusal of a whole file."""

from collections.abc import Sequence
from typing import NamedTuple


class Choice(NamedTuple):
    """One answer to a question: the value to give the option, and what that means for this file."""

    value: str
    label: str


class ReadError(Exception):
    """The file cannot be read as it stands. `field` is "file", or the option that would get it read."""

    def __init__(self, field: str, code: str, message: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.code = code
        self.message = message
        self.choices = tuple(choices)


def excerpt(text: str, length: int = 40) -> str:
    """As much of a user's text as belongs in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"
