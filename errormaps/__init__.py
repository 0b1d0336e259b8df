"""The Django app. docs/architecture.md shows its layers."""

from typing import Any

Json = dict[str, Any]
