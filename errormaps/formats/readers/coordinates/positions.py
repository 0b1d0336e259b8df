"""The latitude and longitude of every row, or the reason why it has none."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyproj
from django.utils.translation import gettext as _

from ..cells.angles import Angle, parse_angle
from ..cells.text import is_blank, is_missing_code, parse_number
from ..cells.vocabulary import says_length, says_south_or_west, stated_scale
from ..diagnostics import Diagnostics, excerpt
from ..options import ReadOptions
from ..tables import Table
from .datums import fits_area, unproject
from .layout import Layout
from .notation import ask_if_thousands, not_degrees, settle_notation, without_thousands
from .order import Pair, order_by_letters, settle_order


class Position(NamedTuple):
    lat: float
    lon: float


class Fault(NamedTuple):
    code: str
    message: str


def read_positions(
    layout: Layout, crs: pyproj.CRS | None, options: ReadOptions, table: Table, diagnostics: Diagnostics
) -> list[Position | Fault]:
    """One entry for each row. Notation and order are settled once, from all rows together."""
    texts = [(layout.first.text(row), layout.second.text(row)) for row in layout.rows]
    if options.coordinate_format == "packed":
        texts = [(without_thousands(first), without_thousands(second)) for first, second in texts]
    pairs: dict[int, Pair] = {}
    faults: dict[int, Fault] = {}
    for index, (first, second) in enumerate(texts):
        a, b = parse_angle(first), parse_angle(second)
        if a is None or b is None:
            faults[index] = _unreadable(first if a is None else second)
        elif (abs(a.value) > 360 and is_missing_code(first)) or (abs(b.value) > 360 and is_missing_code(second)):
            faults[index] = _missing(first if abs(a.value) > 360 and is_missing_code(first) else second)
        else:
            pairs[index] = a, b
    if crs is not None and crs.is_projected:
        order = _unproject(layout, pairs, crs, options, diagnostics)
        outside = Fault("out_of_range", _("the position lies far outside the area of the projection. Correct it."))
        faults |= {index: outside for index, pair in pairs.items() if not math.isfinite(pair[0].value)}
    else:
        _to_degrees(layout, pairs, faults, options, table, diagnostics)
        order = options.column_order or settle_order(layout, pairs, diagnostics)
        if crs is not None:
            _unproject(layout, pairs, crs, replace(options, column_order=order), diagnostics)
    diagnostics.reading.column_order = order
    _apply_sides(layout, pairs, diagnostics)
    if any(180 < pair[order == "lat_lon"].value <= 360 for pair in pairs.values()):
        diagnostics.say(_("Longitudes past 180° were taken as west: 250 is −110."))
    return [faults.get(index) or _position(pairs[index], texts[index], order) for index in range(len(texts))]


def zero_is_no_position() -> Fault:
    return Fault("missing_coordinate", _("0, 0 stands for a missing position. Fill it in, or delete the row."))


def _to_degrees(
    layout: Layout,
    pairs: dict[int, Pair],
    faults: dict[int, Fault],
    options: ReadOptions,
    table: Table,
    diagnostics: Diagnostics,
) -> None:
    headings = layout.coordinate_headings
    scales = [stated_scale(heading) for heading in headings]
    if scales != [1, 1] and options.coordinate_format in (None, "decimal"):
        diagnostics.say(
            _("The numbers were multiplied by %(scale)s, as the headings say.") % {"scale": f"{scales[0]:g}"}
        )
        for index, (a, b) in pairs.items():
            pairs[index] = Angle(round(a.value * scales[0], 10), a.axis), Angle(round(b.value * scales[1], 10), b.axis)
    numbers = [(a.value, b.value) for a, b in pairs.values() if not a.sexagesimal and not b.sexagesimal]
    is_large = sum(max(map(abs, pair)) > 360 for pair in numbers) > len(pairs) / 2
    is_plane = layout.weak and (is_large or all(map(says_length, headings)))
    if numbers and (is_plane or (is_large and table.from_geometry)) and not options.coordinate_format:
        raise not_degrees(numbers[0])
    if not options.coordinate_format:
        ask_if_thousands([source.text(row) for row in layout.rows[:200] for source in layout.sources])
    notation = settle_notation(
        numbers, headings, options.coordinate_format, table.decimal and not is_large, diagnostics
    )
    diagnostics.reading.coordinate_format = notation.name if numbers else "sexagesimal"
    if numbers:
        diagnostics.say(notation.sentence)
    if len(numbers) < len(pairs):
        diagnostics.say(_("Coordinates written as degrees, minutes and seconds were converted."))
    if notation.name == "decimal":
        return
    for index, pair in list(pairs.items()):
        a_deg, b_deg = (angle.value if angle.sexagesimal else notation.to_degrees(angle.value) for angle in pair)
        is_stray = notation.name == "packed" and all(abs(angle.value) <= 180 and angle.value % 1 for angle in pair)
        if a_deg is None or b_deg is None or (is_stray and is_large and not pair[0].sexagesimal):
            del pairs[index]
            message = _("%(first)s, %(second)s is not in the notation of the other rows: minutes run from 00 to 59.")
            values = {"first": f"{pair[0].value:.10g}", "second": f"{pair[1].value:.10g}"}
            faults[index] = Fault("bad_coordinate", message % values)
        else:
            pairs[index] = Angle(a_deg, pair[0].axis), Angle(b_deg, pair[1].axis)


def _unproject(
    layout: Layout, pairs: dict[int, Pair], crs: pyproj.CRS, options: ReadOptions, diagnostics: Diagnostics
) -> str:
    points = np.array([(a.value, b.value) for a, b in pairs.values()]).reshape(-1, 2)
    order = options.column_order or layout.order or "lon_lat"
    # Surveyors call the northing x. Take the order that puts the stations where the projection is meant for.
    if not options.column_order and crs.is_projected and len(points) and (layout.weak or not layout.order):
        fitting = [name for name, step in (("lon_lat", 1), ("lat_lon", -1)) if fits_area(points[:, ::step], crs)]
        order = fitting[0] if len(fitting) == 1 else order
    step = 1 if order == "lon_lat" else -1
    degrees = unproject(points[:, ::step], crs, diagnostics)[:, ::step]
    for index, (first, second) in zip(pairs, degrees.tolist(), strict=True):
        pairs[index] = Angle(first), Angle(second)
    return order


def _apply_sides(layout: Layout, pairs: dict[int, Pair], diagnostics: Diagnostics) -> None:
    """Under a heading such as 西经 or "Lon (°W)", unsigned numbers are negative."""
    for place, source in enumerate(layout.sources):
        heading = layout.heading(source.columns[0]) if source.half is None else ""
        unlettered = [index for index, pair in pairs.items() if pair[place].axis is None]
        # A column that is negative throughout has its sign already.
        if says_south_or_west(heading) and any(pairs[index][place].value > 0 for index in unlettered):
            negatives = sum(pairs[index][place].value < 0 for index in unlettered)
            if negatives:
                message = _("%(column)s is headed south or west but has both signs; all were reversed. Check the map.")
                diagnostics.warn(None, "mixed_signs", message % {"column": layout.label(source.columns[0])})
            diagnostics.say(
                _("%(column)s counts south or west as positive.") % {"column": layout.label(source.columns[0])}
            )
            for index in unlettered:
                a, b = pairs[index]
                pairs[index] = (a, Angle(-b.value)) if place else (Angle(-a.value), b)


def _position(pair: Pair, texts: tuple[str, str], order: str) -> Position | Fault:
    a, b = pair
    if a.axis or b.axis:
        if a.axis == b.axis:
            message = _("“%(first)s” and “%(second)s” are not one latitude and one longitude. Check the letters.")
            return Fault("bad_coordinate", message % {"first": texts[0], "second": texts[1]})
        order = order_by_letters(pair) or order
    lat, lon = (a.value, b.value) if order == "lat_lon" else (b.value, a.value)
    if abs(lat) <= 90 and -180 <= lon <= 360:
        return Position(lat + 0.0, round(lon - 360, 10) if lon > 180 else lon + 0.0)
    lat_text, lon_text = texts if order == "lat_lon" else texts[::-1]
    if is_missing_code(text := lat_text if abs(lat) > 90 else lon_text):
        return _missing(text)
    if abs(lat) <= 90:
        return Fault("out_of_range", _("longitude %(value)s is outside ±180°. Correct it.") % {"value": lon_text})
    if abs(lat) <= 180 and abs(lon) <= 90:
        message = _("latitude %(value)s is outside ±90°. Latitude and longitude look swapped in this row.")
        return Fault("swapped", message % {"value": lat_text})
    return Fault("out_of_range", _("latitude %(value)s is outside ±90°. Correct it.") % {"value": lat_text})


def _unreadable(text: str) -> Fault:
    if is_blank(text):
        return Fault("missing_coordinate", _("a coordinate is missing. Fill it in, or delete the row."))
    if text.count("-") == 2 and parse_number(text[:4]) is not None:
        message = _("“%(value)s” is a date: the spreadsheet has converted a coordinate. Type it again, as text.")
    else:
        message = _("“%(value)s” is not a coordinate. Write it as 39.9042 or 39°54′15″, with minutes under 60.")
    return Fault("bad_coordinate", message % {"value": excerpt(text)})


def _missing(code: str) -> Fault:
    message = _("%(value)s stands for a missing coordinate. Fill it in, or delete the row.")
    return Fault("missing_coordinate", message % {"value": code})
