"""What the writers are given, and the record of its settings that every file carries."""

import json
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from typing import Any

from locator import ErrorMap, Scenario

SOFTWARE = f"toaweb {version('toaweb')}"


@dataclass(frozen=True)
class Evaluated:
    """`result` is the API's, with its warnings already in the reader's language. `name` and `link` may be empty."""

    name: str
    error_map: ErrorMap
    result: dict[str, Any]
    created: datetime
    engine_version: str
    link: str = ""

    @property
    def scenario(self) -> Scenario:
        return self.error_map.scenario

    def to_dict(self) -> dict[str, Any]:
        """As the API gives an evaluation, less what only stored ones have."""
        settings = self.scenario.to_dict()
        stations = settings.pop("stations")
        whole = {"name": self.name, "status": "done", "engine_version": self.engine_version}
        return whole | {"stations": stations, "settings": settings, "result": self.result}

    def record(self) -> dict[str, str]:
        """For a file's metadata. `settings` is the API's JSON, less the region, which can run to megabytes."""
        members = {
            "name": self.name,
            "link": self.link,
            "software": SOFTWARE,
            "engine_version": self.engine_version,
            "settings": json.dumps(_settings(self.scenario)),
            "coverage": json.dumps(self.result["coverage"]),
        }
        return {key: value for key, value in members.items() if value}


def settings_line(scenario: Scenario, engine_version: str) -> str:
    """`key=value` pairs with no comma, semicolon or quote, so that even a careless CSV reader sees one cell."""
    flat: dict[str, Any] = {}
    for key, value in _settings(scenario).items():
        flat |= {f"{key}.{part}": inner for part, inner in value.items()} if isinstance(value, dict) else {key: value}
    flat |= {"thresholds_km": "/".join(map(str, flat["thresholds_km"])), "engine_version": engine_version}
    return " ".join(f"{key}={'none' if value is None else value}" for key, value in flat.items())


def _settings(scenario: Scenario) -> dict[str, Any]:
    without_region = Scenario(scenario.network, scenario.grid, scenario.settings).to_dict()
    left_out = ("stations", "region", "districts", "key_places", "region_name", "fitted_by", "missed_strokes")
    return {key: value for key, value in without_region.items() if key not in left_out}
