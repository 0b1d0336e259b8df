"""A table to stations: good rows kept, bad rows listed."""

from typing import Any

import numpy as np
import pyproj
from django.conf import settings
from django.utils.translation import gettext as _

from .columns.by_heading import mentions_other_datum
from .columns.choosing import find_layout
from .columns.groups import chosen, offer_groups, switched_off
from .columns.names import name_columns, name_of
from .columns.notes import has_slipped, set_aside_notes, warn_of_stray_minutes
from .columns.sensors import find_sensor_columns
from .coordinates.datums import to_wgs84
from .coordinates.layout import Layout
from .coordinates.oddities import warn_of_oddities
from .coordinates.positions import Fault, Position, read_positions
from .options import ReadOptions
from .report import ReadError, Report, excerpt
from .tables import Table, printable, usual_width


def read_stations(
    table: Table, crs: pyproj.CRS | None, options: ReadOptions, report: Report
) -> tuple[list[dict[str, Any]], list[int]]:
    """The stations, and the places among them of the inactive."""
    layout = find_layout(table, options)
    _describe_header(table, layout, options, report)
    if table.headings is None:
        set_aside_notes(layout, report)
    positions = read_positions(layout, crs, options, table, report)
    warn_of_stray_minutes(layout, report)
    names = name_columns(layout)
    _describe_columns(layout, names, table.from_geometry, report)
    sensors = find_sensor_columns(layout, report)

    width = usual_width(layout.rows)
    taken = layout.used | {sensor.column for sensor in sensors}
    columns = {
        printable(layout.title(column)): [row.cell(column) for row in layout.rows]
        for column in range(min(max(width, len(layout.headings)), 100))
        if column not in taken
    }
    offer_groups(
        {title: cells for title, cells in columns.items() if title != report.reading.columns.get("name")}, report
    )
    kept = chosen(columns, len(layout.rows), options, report)

    # 0, 0 is how databases say "unknown", unless the network is really there.
    good = [position for position in positions if isinstance(position, Position) and position != (0, 0)]
    zero_is_missing = not table.verbatim and bool(good) and not any(abs(lat) < 5 and abs(lon) < 5 for lat, lon in good)
    stations: list[dict[str, Any]] = []
    places = []
    for index in kept:
        row, position = layout.rows[index], positions[index]
        if position == (0, 0) and zero_is_missing:
            position = Fault(
                "missing_coordinate", _("0, 0 stands for a missing position. Fill it in, or delete the row.")
            )
        if isinstance(position, Position) and len(row.cells) > (len(layout.headings) or width):
            position = has_slipped(row, layout, width, report) or position
        if isinstance(position, Fault):
            report.error(row.number, position.code, position.message)
            continue
        name = name_of(row, names, table) or ("" if table.verbatim else f"S{index + 1}")
        station: dict[str, Any] = {"name": name, "lat": position.lat, "lon": position.lon}
        for sensor in sensors:
            if (value := sensor.read(row, report)) is not None:
                station[sensor.field] = value
        stations.append(station)
        places.append(index)
    if not stations:
        reasons = [problem.message for problem in report.problems() if problem.severity == "error"]
        raise ReadError("file", "no_coordinates", " ".join([_("No row has usable coordinates."), *reasons[:3]]))

    points = np.array([(station["lon"], station["lat"]) for station in stations])
    points = to_wgs84(points, options.datum, report)
    if options.datum:
        for station, (lon, lat) in zip(stations, points.tolist(), strict=True):
            station.update(lat=lat, lon=lon)
    networks = columns[report.reading.groups[0]["column"]] if report.reading.groups else [""] * len(layout.rows)
    warn_of_oddities(
        points,
        [station["name"] for station in stations],
        [networks[index] for index in places],
        [layout.rows[index].number for index in places],
        report,
    )
    _describe_count(len(stations), len(kept) - len(stations), report)
    off = switched_off(columns, options, report)
    inactive = [place for place, index in enumerate(places) if index in off]
    if inactive:
        listed = excerpt(", ".join(stations[place]["name"] for place in inactive[:100]), 200)
        report.say(_("Marked as inactive: %(names)s.") % {"names": listed})
    report.reading.mapping_array = report.reading.format == "lma" or "threshold_dbm" in report.reading.columns
    return stations, inactive


def _describe_header(table: Table, layout: Layout, options: ReadOptions, report: Report) -> None:
    report.reading.header_row = layout.header_row
    start = layout.header_row or (layout.rows[0].number if layout.rows else 0)
    titles = [" ".join(row.cells) for row in table.rows[:300] if row.number < start and table.headings is None]
    if layout.header_row:
        report.say(_("The header is in row %(row)d.") % {"row": layout.header_row})
    elif table.headings is None:
        report.say(_("No header was used; the stations start in row %(row)d.") % {"row": start})
    headings = [layout.heading(source.columns[0]) for source in (layout.first, layout.second)]
    mention = next(filter(mentions_other_datum, headings + titles), None)
    if mention and not options.datum:
        message = _(
            "“%(text)s” suggests GCJ-02 or BD-09 coordinates, which are some 500 m off. They were read as WGS-84; "
            "set the datum to have them converted."
        )
        report.warn(None, "maybe_other_datum", message % {"text": excerpt(mention)})
    if layout.guessed and len(layout.first.columns) == 2 and layout.first.hemisphere_column is None:
        message = _("Four columns of numbers were read as degrees and minutes. Check the map.")
        report.warn(None, "assumed_degrees_minutes", message)


def _describe_columns(layout: Layout, names: list[int], from_geometry: bool, report: Report) -> None:
    lat, lon = (layout.first, layout.second)[:: 1 if report.reading.column_order == "lat_lon" else -1]
    report.reading.columns.update(lat=layout.title(lat.columns[0]), lon=layout.title(lon.columns[0]))
    labels = {axis: " + ".join(map(layout.label, source.columns)) for axis, source in (("lat", lat), ("lon", lon))}
    if from_geometry or lat.half is not None:
        is_lat_first = report.reading.column_order == "lat_lon"
        report.say(_("Latitude comes before longitude.") if is_lat_first else _("Longitude comes before latitude."))
    else:
        report.say(_("Latitude is read from %(lat)s, longitude from %(lon)s.") % labels)
    if names:
        report.reading.columns["name"] = layout.title(names[0])
        report.say(_("Names are read from %(column)s.") % {"column": layout.label(names[0])})
    else:
        report.say(_("No names were found, so the stations are numbered."))


def _describe_count(count: int, left_out: int, report: Report) -> None:
    if left_out:
        report.say(_("Stations read: %(count)d. Rows left out: %(left_out)d.") % {"count": count, "left_out": left_out})
    else:
        report.say(_("Stations read: %(count)d.") % {"count": count})
    if count > settings.TOAWEB_MAX_STATIONS:
        sentence = _("An evaluation on the server takes at most %(limit)s stations, so filter the list first.")
        report.say(sentence % {"limit": f"{settings.TOAWEB_MAX_STATIONS:,}"})
