"""Sentences for the user, kept as template and values so that a caller can translate them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


def gettext_noop(template: str) -> str:
    """Mark a template for the gettext catalogue without translating it."""
    return template


@dataclass(frozen=True)
class Message:
    template: str
    params: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template % self.params


class InputError(ValueError):
    """Input that cannot be used. `field` is its dotted path in a request, such as `stations.2.lat`."""

    def __init__(self, field: str, code: str, template: str, /, **params: Any) -> None:
        super().__init__(field, code, template)
        self.field = field
        self.code = code
        self.message = Message(template, params)

    def __str__(self) -> str:
        return f"{self.field}: {self.message}"

    def within(self, parent: str) -> "InputError":
        """The same error, for a field nested in `parent`."""
        path = f"{parent}.{self.field}" if self.field else parent
        return InputError(path, self.code, self.message.template, **self.message.params)
