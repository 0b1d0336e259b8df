"""A study's results.csv: a row for each outage or added station, or for each size and threshold."""

import csv
import io
from collections.abc import Iterator, Mapping
from typing import Any

from errormaps.formats.writers.tables import as_text

Json = Mapping[str, Any]


def study_csv(kind: str, result: Json) -> bytes:
    """`result` is the API's."""
    rows = [
        {name: _cell(value) for name, value in (own | coverage).items()}
        for own, coverages in {"baseline": _sizes, "outage": _outages, "optimise": _steps}[kind](result)
        for coverage in coverages
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else value


def _place(station: Json) -> dict[str, Any]:
    return {field: station.get(field) for field in ("name", "lat", "lon")}


def _sizes(result: Json) -> Iterator[tuple[dict[str, Any], list[Any]]]:
    for row in result["rows"]:
        yield {"baseline_km": row["baseline_km"]}, row["coverage"]


def _ranked(result: Json, coverages: list[Any]) -> list[Any]:
    """Gains and losses are measured at one threshold only."""
    return [coverage for coverage in coverages if coverage["threshold_km"] == result["threshold_km"]]


def _outages(result: Json) -> Iterator[tuple[dict[str, Any], list[Any]]]:
    intact = {"station": {}, "served_km2": result["served_km2"], "coverage": result["coverage"]}
    for rank, row in enumerate([intact, *result["rows"]]):
        figures = {field: row.get(field) for field in ("lost_km2", "lost_fraction", "served_km2")}
        yield {"rank": rank} | _place(row["station"]) | figures, _ranked(result, row["coverage"])


def _steps(result: Json) -> Iterator[tuple[dict[str, Any], list[Any]]]:
    for site, step in zip([{}, *result["sites"]], result["steps"], strict=True):
        figures = {
            "gain_km2": site.get("gain_km2"),
            "served_km2": step["served_km2"],
            "mean_error_km": step["mean_error_km"],
            "worst_case_served_km2": (step["worst_case"] or {}).get("served_km2"),
        }
        yield {"added": step["added"]} | _place(site) | figures, _ranked(result, step["coverage"])
