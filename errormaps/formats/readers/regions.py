"""Polygons to a region and districts that an evaluation accepts: in WGS-84, valid, joined, and cut at 180°."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from django.utils.translation import gettext as _

from locator import InputError, Region
from locator.earth import lon_span
from locator.inputs.polygons import polygonal, to_geojson, within_180
from locator.inputs.region import MAX_DISTRICTS

from .columns.groups import chosen, offer_groups
from .columns.layout_choice import find_layout
from .columns.names import district_name_column, name_columns, name_of, plain_name
from .columns.skipped_rows import skip_notes
from .coordinates.datums import Points, parse_crs, to_wgs84, unproject, warn_of_named_datum
from .coordinates.notation import not_degrees
from .coordinates.positions import Position, read_positions
from .diagnostics import Choice, Diagnostics, ReadError, excerpt
from .options import ReadOptions
from .parsers.features import Area, Contents
from .tables import Table, check_size

# Far finer than any grid, and small enough to send with every preview.
MAX_CORNERS = 50_000
_MAX_DISTRICT_CORNERS = 200_000
_MAX_CORNERS_READ = 3_000_000
_MAX_RINGS = 50_000
_MAX_TANGLE = 20_000
_MAX_OVERLAPS = 200_000


class Outlines(NamedTuple):
    region: dict[str, Any]
    districts: list[dict[str, Any]] | None


def read_region(areas: list[Area], crs: pyproj.CRS | None, options: ReadOptions, diagnostics: Diagnostics) -> Outlines:
    titles = list({title: None for area in areas for title in area.attributes})
    check_size(len(areas), len(titles))
    columns = {title: [area.attributes.get(title, "") for area in areas] for title in titles}
    offer_groups(columns, diagnostics, singly=True)
    kept = [areas[index] for index in chosen(columns, len(areas), options, diagnostics)]
    polygons = [(area.number, [ring for ring in rings if len(ring)]) for area in kept for rings in area.polygons]
    rings = [ring for _number, members in polygons for ring in members]
    _check_corners(rings)
    rings = _in_degrees(rings, crs, options, diagnostics)
    in_degrees = iter(rings)
    parts = [_polygon([next(in_degrees) for _ring in members], number, diagnostics) for number, members in polygons]
    _check_overlaps(parts)
    cells = {cell: None for area in kept for cell in area.attributes.values()}
    warn_of_named_datum([*diagnostics.remarks, *titles, *cells], options, diagnostics)
    region = _as_region(_simplified([_joined(parts)], MAX_CORNERS, diagnostics)[0])
    if region is None:
        raise ReadError("file", "bad_region", _("The polygons enclose no area."))
    _warn_if_oversized(region, np.concatenate(rings), diagnostics)
    if any(area.outline for area in kept):
        diagnostics.say(_("Closed lines were taken as outlines."))
    counts = {"features": len(kept), "parts": len(region.geometry.geoms)}
    diagnostics.say(_("Features joined into the region: %(features)d. Separate parts: %(parts)d.") % counts)
    title = district_name_column({title: [area.attributes.get(title, "") for area in kept] for title in titles})
    if title is None:
        return Outlines(region.to_geojson(), None)
    names = [plain_name(area.attributes.get(title, "")) for area in kept for _rings in area.polygons]
    districts = _districts(names, parts, diagnostics)
    diagnostics.reading.columns["name"] = title
    diagnostics.say(
        _("Districts named in “%(column)s”: %(count)d.") % {"column": excerpt(title), "count": len(districts)}
    )
    if len(districts) > MAX_DISTRICTS:
        sentence = _("An evaluation takes at most %(limit)d districts. Filter them, or use the region alone.")
        diagnostics.say(sentence % {"limit": MAX_DISTRICTS})
    return Outlines(region.to_geojson(), districts or None)


def _warn_if_oversized(region: Region, corners: Points, diagnostics: Diagnostics) -> None:
    lons = np.unique(((corners[:, 0] + 180) % 360 - 180).round(2))
    west, east = lon_span(lons, lons)
    # A band round the world may have corners on 180° alone.
    if region.geometry.area > 3 * max(east - west, 0.02 if east > west else 360) * np.ptp(corners[:, 1]):
        message = _(
            "The region is far larger than its corners span: it was closed over a pole, or the long way round "
            "the Earth. Check it on the map."
        )
        diagnostics.warn(None, "larger_than_corners", message)


def outline_in(table: Table, options: ReadOptions, diagnostics: Diagnostics) -> Area | None:
    """A table's positions as the corners of an outline, if they close or, having no names, enclose an area."""
    try:
        layout = find_layout(table, options)
    except ReadError as error:
        if error.code == "ambiguous":
            raise
        return None
    skip_notes(layout, diagnostics)
    crs = parse_crs(options.crs) if options.crs else None
    positions = read_positions(layout, crs, options, replace(table, decimal=True), diagnostics)
    ring = np.array([(at.lon, at.lat) for at in positions if isinstance(at, Position)])
    if not 3 <= len(ring) == len(positions):
        return None
    is_closed, is_named = (
        (ring[0] == ring[-1]).all(),
        any(map(str.isalpha, name_of(layout.rows[0], name_columns(layout), table))),
    )
    if not is_closed and (is_named or table.from_geometry or not shapely.polygons(ring).is_valid):
        return None
    layout.describe(diagnostics)
    diagnostics.say(_("The positions were taken as the corners of an outline, in their order."))
    return Area(1, {}, [[ring]])


def read_key_places(contents: Contents, options: ReadOptions, diagnostics: Diagnostics) -> list[dict[str, Any]]:
    """The lines and polygons, each under its own name or else its number."""
    features, places = sorted(contents.areas + contents.lines, key=lambda feature: feature.number), []
    titles = list({title: None for feature in features for title in feature.attributes})
    check_size(len(features), len(titles))
    columns = {title: [feature.attributes.get(title, "") for feature in features] for title in titles}
    if features and contents.table is None:
        offer_groups(columns, diagnostics, singly=True)
    kept = [features[index] for index in chosen(columns, len(features), options, diagnostics)] if features else []
    title, lines = district_name_column(columns), {id(line) for line in contents.lines}
    rings = [ring for feature in kept for rings in feature.polygons for ring in rings if len(ring)]
    _check_corners(rings)
    in_degrees = iter(_in_degrees(rings, contents.crs, options, diagnostics))
    for feature in kept:
        parts = [[next(in_degrees) for ring in rings if len(ring)] for rings in feature.polygons]
        if id(feature) in lines:
            shape = shapely.MultiLineString([line for part in parts for line in part if len(line) > 1])
            shape = shapely.line_merge(shapely.simplify(shape, 1e-4))
        else:
            shape = _joined([_polygon(part, feature.number, diagnostics) for part in parts])
            shape = _simplified([shape], MAX_CORNERS // 10, Diagnostics())[0]
        if shape.is_empty:
            diagnostics.error(feature.number, "bad_region", _("the shape has no length and no area."))
        else:
            name = plain_name(feature.attributes.get(title or "", "")) or str(feature.number)
            places.append({"name": name, "geometry": to_geojson(shape)})
    return places


def _check_corners(rings: list[Points]) -> None:
    if sum(map(len, rings)) > _MAX_CORNERS_READ or len(rings) > _MAX_RINGS:
        message = _("The outlines have more than %(corners)s corners or %(rings)s rings. Simplify them, or filter.")
        raise ReadError(
            "file", "too_large", message % {"corners": f"{_MAX_CORNERS_READ:,}", "rings": f"{_MAX_RINGS:,}"}
        )


def _districts(names: list[str], parts: list[Any], diagnostics: Diagnostics) -> list[dict[str, Any]]:
    """Polygons of one name are one district, as a county is with its islands."""
    named: dict[str, list[Any]] = {}
    for name, part in zip(names, parts, strict=True):
        named.setdefault(name, []).append(part)
    if named.pop("", None):
        diagnostics.say(_("Polygons without a name are part of the region, but of no district."))
    shapes = _simplified([_joined(members) for members in named.values()], _MAX_DISTRICT_CORNERS, Diagnostics())
    regions = zip(named, map(_as_region, shapes), strict=True)
    return [{"name": name, "geometry": region.to_geojson()} for name, region in regions if region]


def _joined(parts: list[Any]) -> Any:
    return within_180(polygonal(shapely.union_all(parts)))


def _as_region(geometry: Any) -> Region | None:
    try:
        return Region.from_geojson(to_geojson(geometry)) if geometry.area else None
    except InputError:
        return None


def _in_degrees(
    rings: list[Points], crs: pyproj.CRS | None, options: ReadOptions, diagnostics: Diagnostics
) -> list[Points]:
    if not rings:
        return []
    off_the_earth = ReadError("file", "bad_region", _("Some corners of the region are not places on the Earth."))
    if not all(np.isfinite(ring).all() and np.abs(ring).max() < 1e9 for ring in rings):
        raise off_the_earth
    if options.column_order == "lat_lon":
        rings = [ring[:, ::-1] for ring in rings]
    if crs is not None and crs.is_projected:
        rings = [_densified(ring) for ring in rings]
    points = np.concatenate(rings)
    if crs is not None:
        points = unproject(points, crs, diagnostics)
    # A web map that was panned round the world counts on past 360°.
    if 360 < np.abs(points[:, 0]).max() < 720 and np.ptp(points[:, 0]) < 360 and np.abs(points[:, 1]).max() <= 90:
        points[:, 0] -= 360 * np.sign(points[:, 0].mean())
        message = _("Longitudes past 360° were taken round the Earth: 470 is 110. Check the map.")
        diagnostics.warn(None, "past_360", message)
    lon, lat = np.abs(points).max(axis=0)
    if crs is None and max(lon, lat) > 361:
        raise not_degrees((points[0, 0], points[0, 1]))
    if lon <= 90 < lat - 0.001 <= 180 and not options.column_order:
        message = _("The region has latitudes past 90°. Latitude and longitude look swapped; set the column order.")
        raise ReadError(
            "column_order", "ambiguous", message, [Choice("lat_lon", _("Latitude comes before longitude."))]
        )
    if not (lon <= 361 and lat <= 90.001):
        raise off_the_earth
    points = to_wgs84(points, options.datum, diagnostics)
    points[:, 1] = points[:, 1].clip(-90, 90)
    return np.split(points.round(7) if crs else points, np.cumsum([len(ring) for ring in rings])[:-1])


def _densified(ring: Points) -> Points:
    """An edge that is straight in a projection is curved in degrees."""
    if len(ring) < 3 or not (size := np.ptp(ring, axis=0).max()):
        return ring
    line = shapely.LineString(np.vstack([ring, ring[:1]]))
    return np.asarray(shapely.get_coordinates(shapely.segmentize(line, max(10_000, size / 200, line.length / 2000))))


def _polygon(rings: list[Points], number: int, diagnostics: Diagnostics) -> Any:
    """A point is inside if an odd number of rings surround it, so neither their order nor their winding matters."""
    rings = [_unwrapped(ring) for ring in rings if len(ring) > 3 or len(np.unique(ring, axis=0)) == 3]
    shapes = [shapely.polygons(ring) for ring in rings]
    for index, shape in enumerate(shapes):
        if not shape.is_valid:
            _check_tangle(shape, number)
            shapes[index] = polygonal(shapely.make_valid(shape))
            if abs(shapes[index].area - shape.area) > 0.01 * shapes[index].area:
                message = _("the outline crosses itself, and was untangled. Check it on the map.")
                diagnostics.warn(number, "self_intersecting", message)
    if any(np.abs(ring[:, 0]).max() > 180 for ring in rings):
        shapes = [within_180(shape) for shape in shapes]
    _check_overlaps(shapes)
    while len(shapes) > 1:
        shapes = [
            *map(polygonal, shapely.symmetric_difference(shapes[0:-1:2], shapes[1::2])),
            *shapes[len(shapes) // 2 * 2 :],
        ]
    return shapes[0] if shapes else shapely.Polygon()


def _check_overlaps(shapes: list[Any]) -> None:
    """A thousand strips laid across another thousand would join into a million holes."""
    if len(shapes) ** 2 <= _MAX_OVERLAPS:
        return
    tree, overlaps = shapely.STRtree(shapes), 0
    for start in range(0, len(shapes), 100):
        overlaps += tree.query(shapes[start : start + 100]).shape[1]
        if overlaps > _MAX_OVERLAPS:
            message = _("Too many of the polygons overlap to be joined. Dissolve them in a GIS program, or filter.")
            raise ReadError("file", "too_large", message)


def _check_tangle(shape: Any, number: int) -> None:
    """Corners in no order cross so often that untangling them would take hours."""
    west, south, east, north = shape.bounds
    turns = shape.length / (east - west + north - south or 1)
    if turns > 60 and turns * shapely.get_num_coordinates(shape) > _MAX_TANGLE:
        message = _("The outline of feature %(number)d is a tangle. Put its corners in order.")
        raise ReadError("file", "bad_region", message % {"number": number})


def _unwrapped(ring: Points) -> Points:
    """Longitudes that run on past 180°, where the ring takes the short way across."""
    if np.ptp(ring[:, 0]) <= 180:
        return ring
    jumps = np.diff(ring[:, 0], append=ring[0, 0])
    every = np.where(np.abs(jumps) > 180, -np.sign(jumps), 0)
    # An edge from −180° to 180° runs round the world, as a box's does, unless it only renames the meridian.
    turns = np.where(np.abs(np.abs(jumps) - 360) > 1e-6, every, 0)
    if not every.sum() and (turns.sum() or 0 < np.ptp(ring[:, 0] + 360 * (np.cumsum(every) - every)) < 90):
        turns = every
    if not turns.any() or np.abs(np.cumsum(turns)).max() > 1:
        return ring
    ring = ring.copy()
    ring[1:, 0] += 360 * np.cumsum(turns)[:-1]
    if turns.sum():
        # The ring goes round a pole, so close it over that pole.
        start, end, pole = ring[0, 0], ring[0, 0] + 360 * turns.sum(), np.copysign(90, ring[:, 1].mean())
        return np.vstack([ring, (end, ring[0, 1]), (end, pole), (start, pole)])
    return ring


def _simplified(shapes: list[Any], most_corners: int, diagnostics: Diagnostics) -> list[Any]:
    corners = shapely.get_num_coordinates(shapes).sum()
    tolerance_deg, simpler = 0.00005, shapes
    while shapely.get_num_coordinates(simpler).sum() > most_corners:
        tolerance_deg *= 2
        simpler = shapely.simplify(simpler, tolerance_deg, preserve_topology=False)
    if simpler is not shapes:
        simpler = [polygonal(shape) for shape in shapely.make_valid(simpler)]
        # The passes add up to less than twice the last.
        message = _("The outline had %(corners)s corners, and was simplified by up to %(metres)s m.")
        diagnostics.warn(
            None, "simplified", message % {"corners": f"{corners:,}", "metres": f"{2 * tolerance_deg * 111_200:,.0f}"}
        )
    # An edge of over 180° would be read as the short way round.
    return list(shapely.segmentize(simpler, 179))
