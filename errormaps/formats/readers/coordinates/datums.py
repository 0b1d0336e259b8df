"""Other coordinates to WGS-84: projections, and the shifted datums of Chinese web maps. Points are (n, 2), x first."""

import re

import numpy as np
import pyproj
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..report import ReadError, Report, excerpt

Points = NDArray[np.float64]

# GCJ-02 scales its offsets on the Krasovsky ellipsoid, and shifts nothing outside this box.
_SEMI_MAJOR_M = 6378245.0
_ECCENTRICITY_SQUARED = 0.006693421622965943
_WEST, _SOUTH, _EAST, _NORTH = 72.004, 0.8293, 137.8347, 55.8271
_BAIDU_PHASE = np.pi * 3000 / 180


def parse_crs(code: str) -> pyproj.CRS:
    """From an EPSG code only: a free PROJ string could name files on the server."""
    match = re.fullmatch(r"(?:.*epsg\D*(?:[\d.]*[:/])?)?([0-9]{4,6})", code.strip()[:100], re.IGNORECASE)
    try:
        crs = pyproj.CRS.from_epsg({"900913": "3857", "102100": "3857"}.get(match[1], match[1])) if match else None
    except pyproj.exceptions.CRSError:
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        message = _("“%(code)s” is not the EPSG code of a known coordinate system. Give one such as EPSG:4547.")
        raise ReadError("crs", "invalid", message % {"code": excerpt(code)})
    return crs


def unproject(points: Points, crs: pyproj.CRS, report: Report) -> Points:
    """Points that the projection cannot place come back infinite."""
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        lons, lats = transformer.transform(points[:, 0].tolist(), points[:, 1].tolist())
    except pyproj.exceptions.ProjError as error:
        message = _("“%(name)s” cannot be converted to WGS-84. Set the EPSG code of the coordinates.")
        raise ReadError("crs", "projected", message % {"name": excerpt(crs.name)}) from error
    report.reading.crs = crs.name
    if not crs.equals("EPSG:4326", ignore_axis_order=True):
        report.say(_("Coordinates were converted from %(name)s to WGS-84.") % {"name": excerpt(crs.name, 80)})
    return np.column_stack([lons, lats])


def to_wgs84(points: Points, datum: str | None, report: Report) -> Points:
    if datum is None or datum == "wgs84":
        if report.reading.crs is None:
            report.say(_("Coordinates are taken as WGS-84."))
        return points
    report.reading.datum = datum
    name = "GCJ-02" if datum == "gcj02" else "BD-09"
    report.say(_("Coordinates were converted from %(name)s to WGS-84.") % {"name": name})
    return from_shifted(points, datum)


def from_shifted(points: Points, datum: str = "gcj02") -> Points:
    """WGS-84 from "gcj02" or "bd09"."""
    # Neither shift has a closed inverse, but each changes so slowly that a few corrections reach a millimetre.
    estimate = points.copy()
    for _step in range(6):
        shifted = _to_gcj02(estimate)
        estimate += points - (_to_bd09(shifted) if datum == "bd09" else shifted)
    return np.where(_in_china(points)[:, None], estimate.round(8), points)


def _in_china(points: Points) -> NDArray[np.bool_]:
    return np.asarray(((points >= (_WEST, _SOUTH)) & (points <= (_EAST, _NORTH))).all(axis=1))


def _to_gcj02(points: Points) -> Points:
    x, y = (points - (105, 35)).T

    def waves(degrees: Points, *terms: tuple[float, float]) -> Points:
        return np.asarray(sum(2 / 3 * size * np.sin(np.pi * degrees / length) for size, length in terms))

    ripple = waves(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * (x * x + x * y + np.sqrt(np.abs(x))) + ripple
    east_m += waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x)) + ripple
    north_m += waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    lat = np.radians(points[:, 1])
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2
    parallel_m = _SEMI_MAJOR_M / np.sqrt(flattening) * np.cos(lat)
    meridian_m = _SEMI_MAJOR_M * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    return np.asarray(points + np.degrees(np.column_stack([east_m / parallel_m, north_m / meridian_m])))


def _to_bd09(points: Points) -> Points:
    x, y = points.T
    radius = np.hypot(x, y) + 0.00002 * np.sin(y * _BAIDU_PHASE)
    angle = np.arctan2(y, x) + 0.000003 * np.cos(x * _BAIDU_PHASE)
    return np.column_stack([radius * np.cos(angle) + 0.0065, radius * np.sin(angle) + 0.006])
