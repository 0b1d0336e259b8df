"""Other coordinates to WGS-84: projections, and the shifted datums of Chinese web maps. Points are (n, 2), x first."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pyproj
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..diagnostics import Diagnostics, ReadError, excerpt
from ..options import ReadOptions

Points = NDArray[np.float64]

# GCJ-02 scales its offsets on the Krasovsky ellipsoid, and shifts nothing outside this box.
_SEMI_MAJOR_M = 6378245.0
_ECCENTRICITY_SQUARED = 0.006693421622965943
_WEST, _SOUTH, _EAST, _NORTH = 72.004, 0.8293, 137.8347, 55.8271
_BAIDU_PHASE = np.pi * 3000 / 180
# Beyond a projection's area: a province is often mapped in one zone, and a whole country now and then.
_NEAR_DEG, _FAR_DEG = 10, 45
# An `adcode` marks a boundary from Amap.
SHIFTED = re.compile(
    r"gcj|(?<![a-z])(?:bd[-_ ]?(?:09|l[aon])|(?:baidu|amap|gaode|autonavi)(?![^\W_]))|^adcode$"
    r"|(?:火星|高德|百度|腾讯|国测局)(?:地图|坐标|[经纬]度|$|[\W_a-z])",
    re.I,
)
_NAMES_OLD = re.compile(
    r"(?:西安|xi.?an|北京|beijing|\bbj)[ _-]?(?:19)?(?:80|54)(?!\d)|(?:80|54)年?(?:西安|北京)?坐标", re.I
)
_NAMES_A_FILE = re.compile(
    r"(?:grids?|init|file|model)\s*=(?!@null[\s\"])|PARAMETERFILE|_GRIDS|GEOIDMODEL|PROJ[- ]", re.I
)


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


def stated_crs(text: str) -> pyproj.CRS:
    """From a file's own code or WKT, unless that names other files for PROJ to open."""
    if text.startswith("EPSG:"):
        return parse_crs(text)
    with suppress(pyproj.exceptions.CRSError, ValueError):
        if not _NAMES_A_FILE.search(text) and re.match(r"\s*\w+\s*\[", text):
            return pyproj.CRS.from_wkt(text.strip())
    raise ReadError("crs", "projected", _("The file's projection is not understood. Set its EPSG code."))


def unproject(points: Points, crs: pyproj.CRS, diagnostics: Diagnostics) -> Points:
    """Points that the projection cannot place, or that lie far outside its area, come back infinite."""
    name = excerpt(crs.name, 80)
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        degrees = np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))
    except pyproj.exceptions.ProjError as error:
        message = _("“%(name)s” cannot be converted to WGS-84. Set the EPSG code of the coordinates.")
        raise ReadError("crs", "projected", message % {"name": name}) from error
    diagnostics.reading.crs = crs.name
    if crs.is_projected and len(points):
        beyond_deg = _beyond_area_deg(degrees, crs)
        if np.abs(points).max() <= 360 or not np.median(beyond_deg) < _NEAR_DEG:
            message = _(
                "In %(name)s, coordinates such as %(x)s, %(y)s lie far outside the area that it is made for. "
                "Check the EPSG code and the column order."
            ) % {"name": name, "x": f"{points[0, 0]:.10g}", "y": f"{points[0, 1]:.10g}"}
            raise ReadError("crs", "projected", message + likely_code(points, crs))
        degrees[beyond_deg > _FAR_DEG] = np.inf
    if not crs.equals("EPSG:4326", ignore_axis_order=True):
        _say_how_shifted(transformer, points[np.isfinite(degrees).all(axis=1)], crs, diagnostics)
    return degrees


def fits_area(points: Points, crs: pyproj.CRS) -> bool:
    """Whether the middle of the points lies about where the projection is made for."""
    with suppress(pyproj.exceptions.ProjError):
        middle = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*np.median(points, axis=0).tolist())
        return bool(_beyond_area_deg(np.array([middle]), crs)[0] < _NEAR_DEG)
    return False


def likely_code(points: Points, crs: pyproj.CRS | None) -> str:
    """A sentence that names the Gauss-Krüger system whose eastings have, or lack, their zone in front. Or nothing."""
    largest, meridian = np.abs(np.median(points, axis=0)).max(), crs and _central_meridian(crs)
    zone = int(largest // 1e6) if 13e6 < largest < 46e6 and 1e5 < largest % 1e6 < 9e5 else 0
    for family in [crs.name.partition(" / ")[0], "CGCS2000"] if crs else ["CGCS2000"]:
        names = [f"{'3-degree ' * (zone > 23)}Gauss-Kruger zone {zone}"] if zone else []
        names += [f"{width}Gauss-Kruger CM {meridian:g}E" for width in ("3-degree ", "") if meridian and not zone]
        for name in names:
            with suppress(pyproj.exceptions.CRSError):
                found = pyproj.CRS.from_user_input(f"{family} / {name}")
                if found.name == f"{family} / {name}" and (
                    fits_area(points, found) or fits_area(points[:, ::-1], found)
                ):
                    sentence = _("The numbers fit EPSG:%(code)s (%(name)s).")
                    return " " + sentence % {"code": found.to_epsg(), "name": found.name}
    return ""


def _central_meridian(crs: pyproj.CRS) -> float | None:
    operation = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    is_zoned = operation and "Transverse Mercator" in operation.method_name
    return (
        next((float(one.value) for one in operation.params if one.code == "8802"), None)
        if operation and is_zoned
        else None
    )


def _beyond_area_deg(degrees: Points, crs: pyproj.CRS) -> NDArray[np.float64]:
    """A .prj file states no area, but a zone is of use only near its meridian."""
    meridian = _central_meridian(crs)
    stated = (-180, -90, 180, 90) if meridian is None else (meridian - 3, -90, meridian + 3, 90)
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else stated
    half_width = ((east - west) % 360 or 360) / 2
    lons, lats = np.nan_to_num(degrees, nan=1e9, posinf=1e9, neginf=1e9).T
    return np.asarray(
        np.max([np.abs((lons - west - half_width + 180) % 360 - 180) - half_width, south - lats, lats - north], axis=0)
    )


def _say_how_shifted(
    transformer: pyproj.Transformer, points: Points, crs: pyproj.CRS, diagnostics: Diagnostics
) -> None:
    """PROJ picks a datum shift for each point, and where it knows none it shifts by nothing without a word."""
    accuracies_m = []
    for x, y in points[:: len(points) // 20 + 1].tolist():
        transformer.transform(x, y)
        operation = transformer
        with suppress(pyproj.exceptions.ProjError):
            operation = transformer.get_last_used_operation()
        accuracies_m.append(math.inf if "ballpark" in operation.description.lower() else operation.accuracy)
    worst_m, values = max(accuracies_m, default=0), {"name": excerpt(crs.name, 80)}
    is_modern = crs.ellipsoid is not None and abs(crs.ellipsoid.semi_major_metre - 6378137) < 0.5
    if worst_m == math.inf and not is_modern:
        message = _(
            "No shift from the datum of %(name)s to WGS-84 is published for this area, so none was made. "
            "Positions may be off by up to about %(metres)d m."
        )
        is_chinese = re.search(r"Xi.?an.?(?:19)?80|Beijing", crs.name, re.IGNORECASE)
        diagnostics.warn(None, "datum_not_shifted", message % (values | {"metres": 200 if is_chinese else 1000}))
        diagnostics.say(
            _("Coordinates in %(name)s were taken to degrees on their own datum, and not shifted.") % values
        )
    elif 2 < worst_m < math.inf:
        sentence = _("Coordinates were converted from %(name)s to WGS-84, to within about %(metres)d m.")
        diagnostics.say(sentence % (values | {"metres": worst_m}))
    else:
        diagnostics.say(_("Coordinates were converted from %(name)s to WGS-84.") % values)


def warn_of_named_datum(texts: Iterable[str], options: ReadOptions, diagnostics: Diagnostics) -> None:
    """Where a column, a note or an attribute names a datum that nothing has acted on."""
    for text in () if options.datum else texts:
        if SHIFTED.search(text):
            message = _(
                "“%(text)s” suggests GCJ-02 or BD-09 coordinates, which are some 500 m off. They were read as WGS-84; "
                "set the datum to have them converted."
            )
        elif _NAMES_OLD.search(text) and not diagnostics.reading.crs:
            message = _("“%(text)s” suggests Xian 1980 or Beijing 1954. Read as WGS-84, they may be 200 m off.")
        else:
            continue
        diagnostics.warn(None, "maybe_other_datum", message % {"text": excerpt(text)})
        return


def to_wgs84(points: Points, datum: str | None, diagnostics: Diagnostics) -> Points:
    if datum is None or datum == "wgs84":
        if diagnostics.reading.crs is None:
            diagnostics.say(_("Coordinates are taken as WGS-84."))
        return points
    diagnostics.reading.datum = datum
    name = "GCJ-02" if datum == "gcj02" else "BD-09"
    diagnostics.say(_("Coordinates were converted from %(name)s to WGS-84.") % {"name": name})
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
