"""The library's results as JSON. They hold every figure themselves, and so outlive the evaluations that they name."""

from collections.abc import Sequence
from dataclasses import asdict, fields, is_dataclass
from typing import Any

from errormaps import Json
from locator import Station
from locator.inputs.scenario import station_to_dict
from locator.studies import BaselineResult, OptimiseResult, OutageResult
from locator.studies.outage import Outage


def baseline_json(result: BaselineResult) -> Json:
    return dict(_plain(result))


def outage_json(result: OutageResult) -> Json:
    worst_case = result.worst_case.summary()
    return {
        "grid": asdict(result.intact.grid),
        "served_km2": result.served_km2,
        "coverage": [asdict(result.intact.coverage(km)) for km in result.intact.scenario.settings.thresholds_km],
        "rows": outages_json(result.rows),
        "worst_case": {name: worst_case[name] for name in ("coverage", "error_km", "region")},
        "warnings": [asdict(advice) for advice in result.warnings],
    }


def outages_json(rows: Sequence[Outage]) -> list[Json]:
    return [_plain(row) for row in rows]


def optimise_json(result: OptimiseResult) -> Json:
    sites = [_plain(site) for site in result.sites]
    return {
        "grid": asdict(result.after.grid),
        "served_km2": result.steps[-1].served_km2,
        "coverage": [asdict(coverage) for coverage in result.steps[-1].coverage],
        # A site reads as a station, with its gain beside the coordinates.
        "sites": [site.pop("station") | site for site in sites],
        "steps": [_plain(step) for step in result.steps],
        "warnings": [asdict(advice) for advice in result.warnings],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Station):
        return station_to_dict(value)
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
