"""A table to stations: good rows kept, bad rows listed."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyproj
import scipy
from django.conf import settings
from django.utils.translation import gettext as _

from locator.inputs.network import COINCIDENT_KM
from locator.inputs.outliers import on_sphere_km, outliers

from .cells.text import parse_number
from .columns.consistency import check_rows
from .columns.groups import chosen, offer_groups, switched_off
from .columns.layout_choice import find_layout
from .columns.names import name_columns, name_of
from .columns.owners import others_stations, site_costs
from .columns.sensors import find_sensor_columns
from .columns.skipped_rows import skip_notes
from .coordinates.datums import Points, to_wgs84, warn_of_named_datum
from .coordinates.layout import Layout
from .coordinates.positions import Fault, Position, read_positions, zero_is_no_position
from .diagnostics import Diagnostics, ReadError, excerpt
from .options import ReadOptions
from .tables import Row, Table, first_rows, printable, spread_sample, usual_width


class Stations(NamedTuple):
    """`inactive` are places in `stations`, and `site_costs` has an entry for each of those."""

    stations: list[dict[str, Any]]
    inactive: list[int]
    site_costs: list[float | None] | None


def read_stations(table: Table, crs: pyproj.CRS | None, options: ReadOptions, diagnostics: Diagnostics) -> Stations:
    diagnostics.reading.first_rows = [] if table.from_geometry else first_rows(table)
    try:
        return _stations(table, crs, options, diagnostics)
    except ReadError as error:
        error.first_rows = diagnostics.reading.first_rows
        raise


def _stations(table: Table, crs: pyproj.CRS | None, options: ReadOptions, diagnostics: Diagnostics) -> Stations:
    layout = find_layout(table, options)
    _describe_header(table, layout, diagnostics)
    unread = skip_notes(layout, diagnostics) if table.headings is None else 0
    if crs is not None and crs.is_projected and _has_degrees_beside_metres(layout):
        message = _("The table has degrees beside projected coordinates. The degrees were read, as WGS-84.")
        diagnostics.warn(None, "assumed_degrees", message)
        crs = None
    positions = read_positions(layout, crs, options, table, diagnostics)
    names = name_columns(layout)
    _describe_columns(layout, names, table.from_geometry, diagnostics)
    sensors = find_sensor_columns(layout, diagnostics)

    width = usual_width(layout.rows)
    taken = layout.used | {sensor.column for sensor in sensors}
    columns = {
        printable(layout.title(column)): [row.cell(column) for row in layout.rows]
        for column in range(min(max(width, len(layout.headings)), 100))
        if column not in taken
    }
    offer_groups(
        {title: cells for title, cells in columns.items() if title != diagnostics.reading.columns.get("name")},
        diagnostics,
    )
    kept = chosen(columns, len(layout.rows), options, diagnostics)

    misplaced = check_rows(layout, table, kept, diagnostics)
    warn_of_named_datum(
        _remarks(table, layout, [layout.rows[index] for index in kept], diagnostics), options, diagnostics
    )

    # 0, 0 is how databases say "unknown", unless it comes once in a network that is really there.
    placed = [position for index in kept if isinstance(position := positions[index], Position)]
    around_zero = sum(abs(lat) < 5 and abs(lon) < 5 for lat, lon in placed if (lat, lon) != (0, 0))
    zero_is_missing = not table.verbatim and (placed.count(Position(0, 0)) > 1 or 2 * around_zero < len(placed) - 1)
    stations: list[dict[str, Any]] = []
    places = []
    for index in kept:
        row, position = layout.rows[index], misplaced.get(index) or positions[index]
        if position == (0, 0) and zero_is_missing:
            position = zero_is_no_position()
        if isinstance(position, Fault):
            diagnostics.error(row.number, position.code, position.message)
            continue
        name = name_of(row, names, table) or ("" if table.verbatim else f"S{index + 1}")
        station: dict[str, Any] = {"name": name, "lat": position.lat, "lon": position.lon}
        for sensor in sensors:
            if (value := sensor.read(row, diagnostics)) is not None:
                station[sensor.field] = value
        stations.append(station)
        places.append(index)
    if not stations:
        raise diagnostics.refusal(_("No row has usable coordinates."))

    points = np.array([(station["lon"], station["lat"]) for station in stations])
    points = to_wgs84(points, options.datum, diagnostics)
    if options.datum:
        for station, (lon, lat) in zip(stations, points.tolist(), strict=True):
            station.update(lat=lat, lon=lon)
    networks = (
        columns[diagnostics.reading.groups[0]["column"]] if diagnostics.reading.groups else [""] * len(layout.rows)
    )
    _warn_of_outliers_and_duplicates(
        points,
        [station["name"] for station in stations],
        [networks[index] for index in places],
        [layout.rows[index].number for index in places],
        diagnostics,
    )
    off = switched_off(columns, options, diagnostics)
    inactive = [place for place, index in enumerate(places) if index in off]
    if inactive:
        listed = excerpt(", ".join(stations[place]["name"] for place in inactive[:100]), 200)
        diagnostics.say(_("Marked as inactive: %(names)s.") % {"names": listed})
    diagnostics.reading.mapping_array = (
        diagnostics.reading.format == "lma" or "threshold_dbm" in diagnostics.reading.columns
    )
    rows = [layout.rows[index] for index in places]
    for station, is_fixed in zip(stations, others_stations(layout, rows, options.owner, diagnostics), strict=True):
        station |= {"fixed": True} if is_fixed else {}
    costs = site_costs(layout, rows, diagnostics)
    _describe_unused(layout, taken | set(names), options, diagnostics)
    _describe_count(len(stations), len(kept) - len(stations) + unread, diagnostics)
    return Stations(stations, inactive, costs)


def _describe_unused(layout: Layout, taken: set[int], options: ReadOptions, diagnostics: Diagnostics) -> None:
    used, rows = {*diagnostics.reading.columns.values(), options.group_by}, spread_sample(layout.rows, 2000)
    diagnostics.reading.unused_columns = unused = [
        printable(heading)
        for column, heading in enumerate(layout.headings[:100])
        if heading and column not in taken and heading not in used and any(row.cell(column) for row in rows)
    ]
    if unused:
        diagnostics.say(_("These columns are not used: %(names)s.") % {"names": excerpt(", ".join(unused), 400)})


def _has_degrees_beside_metres(layout: Layout) -> bool:
    rows = spread_sample(layout.rows, 20)
    in_degrees = all(abs(angle.value) <= 360 for source in layout.sources for angle in source.angles(rows))
    return in_degrees and all(sum(abs(parse_number(cell) or 0) > 10_000 for cell in row.cells) > 1 for row in rows)


def _remarks(table: Table, layout: Layout, kept: list[Row], diagnostics: Diagnostics) -> Iterator[str]:
    """The texts that could name the datum. Where the coordinates are headed WGS-84, the rest is about other columns."""
    headings = layout.coordinate_headings
    if table.verbatim or "wgs" in "".join(headings).lower():
        return
    yield from headings
    read = {row.number for row in layout.rows} | {layout.header_row}
    yield from (" ".join(row.cells) for row in table.rows[:300] + table.rows[-20:] if row.number not in read)
    yield from [*diagnostics.remarks, diagnostics.reading.sheet or ""]
    yield from {
        cell: None
        for row in spread_sample(kept, 2000)
        for cell in row.cells[:60]
        if not cell[-1:].isdigit() or not cell[:1].isdigit()
    }


def _describe_header(table: Table, layout: Layout, diagnostics: Diagnostics) -> None:
    start = layout.header_row or (layout.rows[0].number if layout.rows else 0)
    if layout.header_row:
        diagnostics.say(_("The header is in row %(row)d.") % {"row": layout.header_row})
    elif table.headings is None:
        diagnostics.say(_("No header was used; the stations start in row %(row)d.") % {"row": start})
    is_lettered = any(angle.axis for angle in layout.first.angles(layout.rows[:5]))
    if layout.guessed and len(layout.first.columns) == 2 and not is_lettered:
        message = _("Four columns of numbers were read as degrees and minutes. Check the map.")
        diagnostics.warn(None, "assumed_degrees_minutes", message)


def _describe_columns(layout: Layout, names: list[int], from_geometry: bool, diagnostics: Diagnostics) -> None:
    lat, lon = layout.describe(diagnostics, by_order=from_geometry)
    if not from_geometry:
        diagnostics.reading.marked = f"{lat.marked},{lon.marked}" + "".join(f",{at + 1}" for at in names[:1])
    if names:
        diagnostics.reading.columns["name"] = layout.title(names[0])
        diagnostics.say(_("Names are read from %(column)s.") % {"column": layout.label(names[0])})
    else:
        diagnostics.say(_("No names were found, so the stations are numbered."))


def _describe_count(count: int, left_out: int, diagnostics: Diagnostics) -> None:
    diagnostics.reading.left_out = left_out
    if left_out:
        diagnostics.say(
            _("Stations read: %(count)d. Rows left out: %(left_out)d.") % {"count": count, "left_out": left_out}
        )
    else:
        diagnostics.say(_("Stations read: %(count)d.") % {"count": count})
    if count > settings.TOAWEB_MAX_STATIONS:
        sentence = _("An evaluation on the server takes at most %(limit)s stations, so filter the list first.")
        diagnostics.say(sentence % {"limit": f"{settings.TOAWEB_MAX_STATIONS:,}"})


def _warn_of_outliers_and_duplicates(
    points: Points, names: Sequence[str], groups: Sequence[str], rows: Sequence[int], diagnostics: Diagnostics
) -> None:
    """A name may come again in another group: every LMA has a station A."""
    lons, lats = points.T
    xyz = on_sphere_km(lats, lons)
    # A tree of distinct places, since thousands of equal points would make every query a scan.
    places, first_at, place_of = np.unique(xyz.round(6), axis=0, return_index=True, return_inverse=True)
    tree = scipy.spatial.KDTree(places)
    for index, distance_km in outliers(xyz):
        message = _(
            "%(name)s at %(lat)s, %(lon)s is %(distance)s km from the middle of the others. "
            "Check its coordinates and their signs."
        )
        lon, lat = points[index]
        values = {"name": excerpt(names[index]), "lat": f"{lat:g}", "lon": f"{lon:g}"}
        diagnostics.warn(rows[index], "outlier", message % (values | {"distance": f"{distance_km:,.0f}"}))

    _gaps, neighbours = tree.query(places, k=[2], distance_upper_bound=COINCIDENT_KM)
    earliest = np.minimum(first_at, np.append(first_at, len(xyz))[neighbours[:, 0]])[place_of.ravel()].tolist()
    named: dict[tuple[str, str], int] = {}
    same_place = _(
        "%(name)s is at the same place as %(other)s in row %(row)d. Move or remove one, or a map is refused."
    )
    same_name = _("the name %(name)s is also used in row %(row)d.")
    for index, name in enumerate(names):
        namesake, twin = named.setdefault((name, groups[index]), index), earliest[index]
        if twin != index:
            twins = {"name": excerpt(name), "other": excerpt(names[twin]), "row": rows[twin]}
            diagnostics.warn(rows[index], "duplicate", same_place % twins)
        elif namesake != index and name:
            diagnostics.warn(rows[index], "duplicate_name", same_name % {"name": excerpt(name), "row": rows[namesake]})
