"""Writing JSON. A province's outlines are so many floats that Python's own encoder takes a quarter of a second."""

import json
from typing import Any

import orjson

_LEFT_TO_DEFAULT = orjson.OPT_PASSTHROUGH_DATETIME | orjson.OPT_PASSTHROUGH_DATACLASS


class QuickEncoder(json.JSONEncoder):
    """It writes no spaces, leaves text unescaped, and writes null for a float that is not finite."""

    def encode(self, value: Any) -> str:
        if self.indent is None:
            try:
                return orjson.dumps(value, self.default, _LEFT_TO_DEFAULT).decode()
            except orjson.JSONEncodeError:  # An integer past 64 bits, or a key that is no string.
                pass
        return super().encode(value)
