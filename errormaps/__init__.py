"""The Django app. docs/architecture.md shows its rooms."""

from typing import Any

Json = dict[str, Any]
