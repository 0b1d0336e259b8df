"""Evaluations, comparisons and studies that live on a service."""

import math
import tempfile
import time
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self
from urllib.parse import quote

from toaweb.client.errors import ApiError, JobError, UnreachableError
from toaweb.client.results import Coverage, Rasters, read_rasters
from toaweb.client.transport import Json, Transport

MEAN_ERROR = "mean_error_km"
HELD_SECONDS = 10
PAUSE_SECONDS = 0.25
# Jobs outlive a restart of the service, so waiting does too.
RESTART_SECONDS = 60


class _Work:
    """`data` is the service's latest reply. Whatever needs a result waits for it."""

    _KIND: ClassVar[str]

    def __init__(self, transport: Transport, data: Json) -> None:
        self._transport = transport
        self._path = f"{self._KIND}/{data['id']}/"
        self.edit_token: str | None = data.pop("edit_token", None)
        self.data = data

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}, {self.status}: {self.share_url}>"

    @property
    def id(self) -> str:
        return str(self.data["id"])

    @property
    def name(self) -> str:
        return str(self.data["name"])

    @property
    def status(self) -> str:
        """As of the last `wait` or `refresh`: queued, running, done, failed or cancelled."""
        return str(self.data["status"])

    @property
    def share_url(self) -> str:
        return str(self.data["share_url"])

    def refresh(self) -> Self:
        self.data = self._transport.json("GET", self._path)
        return self

    def wait(self, timeout_seconds: float | None = None) -> Self:
        """Until it is done. Raises JobError if it fails or is cancelled, and TimeoutError, which leaves it running."""
        heard = time.monotonic()
        deadline = heard + (math.inf if timeout_seconds is None else timeout_seconds)
        while self.status in ("queued", "running"):
            asked = time.monotonic()
            held_seconds = max(min(HELD_SECONDS, self._transport.timeout_seconds / 2, deadline - asked), 0)
            try:
                self.data = self._transport.json("GET", self._path, wait=round(held_seconds, 3))
                heard = time.monotonic()
            except (ApiError, UnreachableError) as error:
                if (isinstance(error, ApiError) and error.status < 500) or asked - heard > RESTART_SECONDS:
                    raise
            if self.status in ("queued", "running"):
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"{self!r} has not ended after {timeout_seconds} s.")
                time.sleep(max(asked + PAUSE_SECONDS - time.monotonic(), 0))
        if self.status != "done":
            reasons = [one.get("error") for one in (self.data, *self.data.get("evaluations", ()))]
            raise JobError(" ".join([f"{self!r} has no result.", *filter(None, reasons)]))
        return self

    def download(
        self, export: str, to: str | PathLike[str] = ".", *, layer: str | None = None, **options: bool
    ) -> Path:
        """Save an export such as "report.docx". `to` is a folder that exists or ends in a slash, or else a file.

        `options` are the route's own: `worded` for a CSV file, and `clip` for a PNG.
        """
        target = Path(to) / export if Path(to).is_dir() or str(to).endswith(("/", "\\")) else Path(to)
        target.parent.mkdir(parents=True, exist_ok=True)
        return self._transport.save(self.wait()._path + quote(export, safe=""), target, layer=layer, **options)

    def delete(self) -> None:
        self._transport.json("DELETE", self._path, edit_token=self.edit_token)


class _Job(_Work):
    def cancel(self) -> Self:
        self.data = self._transport.json("POST", self._path + "cancel/", edit_token=self.edit_token)
        return self


class Evaluation(_Job):
    """One layout's error map. Get one from `Client.submit` or `Client.evaluation`."""

    _KIND = "evaluations"

    @property
    def stations(self) -> list[Json]:
        return list(self.data["stations"])

    @property
    def settings(self) -> Json:
        """Resolved, so `client.submit(evaluation.stations, **evaluation.settings)` runs it again."""
        return dict(self.data["settings"])

    @property
    def result(self) -> Json:
        return dict(self.wait().data["result"])

    @property
    def warnings(self) -> list[str]:
        return [warning["message"] for warning in self.result["warnings"]]

    @property
    def districts(self) -> list[Json]:
        """A row for each district and threshold, ready for `pandas.DataFrame`."""
        return [
            {field: value for field, value in district.items() if field not in ("coverage", "error_km")}
            | {f"{statistic}_error_km": km for statistic, km in district["error_km"].items()}
            | share
            for district in self.result.get("districts") or ()
            for share in district["coverage"]
        ]

    @property
    def key_places(self) -> list[Json]:
        """A row for each: whether it is covered, and its worst figures."""
        return list(self.result.get("key_places") or ())

    def coverage(self, threshold_km: float) -> Coverage:
        """For one of the evaluation's `thresholds_km`."""
        for found in self.result["coverage"]:
            if found["threshold_km"] == threshold_km:
                return Coverage(**{field.name: found.get(field.name) for field in fields(Coverage)})
        raise ValueError(
            f"{threshold_km} km is not among this evaluation's thresholds_km, {self.settings['thresholds_km']}."
        )

    def point(self, lat: float, lon: float, *, scatter: bool = False, paths: bool = False) -> Json:
        """`scatter` adds simulated fixes, and `paths` the nearest stations' delays and profiles."""
        return self._transport.json("GET", self.wait()._path + "point/", lat=lat, lon=lon, scatter=scatter, paths=paths)

    def section(
        self, start: tuple[float, float], end: tuple[float, float], layer: str = "vertical_error_km", top_km: float = 20
    ) -> Json:
        """For a source aloft: a layer's `values` by altitude, along the line between two (lat, lon)."""
        line: Json = {"start_lat": start[0], "start_lon": start[1], "end_lat": end[0], "end_lon": end[1]}
        return self._transport.json("GET", self._path + "section/", layer=layer, top_km=top_km, **line)

    def contours(self, layer: str = MEAN_ERROR) -> Json:
        """A GeoJSON FeatureCollection of filled bands."""
        return self._transport.json("GET", self.wait()._path + "contours.geojson", layer=layer)

    def rasters(self) -> Rasters:
        with tempfile.TemporaryDirectory() as folder:
            return read_rasters(self.download("raster.tif", folder), self.settings["grid"])

    def to_map(self, layer: str = MEAN_ERROR, **options: Any) -> Any:
        """A `leafmap.Map`, to which `options` are passed. Needs the `notebook` extra."""
        from toaweb.client.maps import Side, single_map

        return single_map(Side(self.name, self.stations, self.contours(layer)), options)


class Comparison(_Work):
    """Two to four evaluations. Get one from `Client.compare` or `Client.comparison`."""

    _KIND = "comparisons"

    @property
    def evaluations(self) -> list[Evaluation]:
        return [Evaluation(self._transport, dict(one)) for one in self.data["evaluations"]]

    @property
    def mismatches(self) -> list[str]:
        """Where the layouts were run on unlike terms."""
        return [mismatch["message"] for mismatch in self.data["mismatches"]]

    @property
    def table(self) -> list[Json]:
        """A row for each threshold and layout, ready for `pandas.DataFrame`. `change_…` is from the first layout."""
        names = {one["id"]: one["name"] for one in self.data["evaluations"]}
        return [
            {"threshold_km": entry["threshold_km"], "name": names[row["evaluation"]]}
            | {field: value for field, value in row.items() if field != "difference"}
            | {
                f"change_{field}": (row["difference"] or {}).get(field)
                for field in ("area_km2", "equivalent_radius_km", "region_fraction", "stroke_fraction")
            }
            for entry in self.wait().data["table"]
            for row in entry["rows"]
        ]

    def split_map(self, left: int = 0, right: int = 1, layer: str = MEAN_ERROR, **options: Any) -> Any:
        """A `leafmap.Map` with a slider between two of the layouts, on one colour scale. Needs the `notebook` extra."""
        from toaweb.client.maps import Side, split_map

        members = self.wait().data["evaluations"]
        indices = [range(len(members))[index] for index in (left, right)]
        thresholds_km = sorted({km for index in indices for km in members[index]["settings"]["thresholds_km"]})
        # The service takes ten.
        query: Json = {"layer": layer, "thresholds_km": ",".join(map(str, thresholds_km[:10]))}

        def side(index: int) -> Side:
            contours = self._transport.json("GET", f"{self._path}evaluations/{index}/contours.geojson", **query)
            return Side(members[index]["name"] or "ABCD"[index], members[index]["stations"], contours)

        return split_map(side(indices[0]), side(indices[1]), options)


class Study(_Job):
    """A study of any kind. Get one from `Client.submit_study` or `Client.study`."""

    _KIND = "studies"

    @property
    def result(self) -> Json:
        return dict(self.wait().data["result"])
