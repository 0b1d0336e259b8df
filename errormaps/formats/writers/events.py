"""Located strokes, measured clocks and unmatched pulses as CSV, from the reply of locate/."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from errormaps.formats.writers.tables import as_text

_ELLIPSE = ("semi_major_km", "semi_minor_km", "azimuth_deg")
_PLACE = ("time", "lat", "lon")
_HEIGHT = ("altitude_km", "vertical_error_km")
_CLOCK = ("time_offset_us", "offset_error_us", "timing_error_us")
_FIT = ("type", "polarity", "method", "chi2", "degrees_of_freedom", "rms_residual_us")


def events_csv(events: Iterable[Mapping[str, Any]]) -> str:
    """A row for each event. An ambiguous one has its other candidate in the `other_` columns."""
    header = [*_PLACE, *_ELLIPSE, *_FIT, "ambiguous", *(f"other_{name}" for name in _PLACE)]
    return _table(
        [*header, "stations", "residuals_us", "poor_fit", *_HEIGHT],
        (
            [
                *(event[name] for name in _PLACE),
                *(event["ellipse"][name] for name in _ELLIPSE),
                *(event[name] for name in _FIT),
                str(event["ambiguous"]).lower(),
                *(event["candidates"][1][name] if event["ambiguous"] else "" for name in _PLACE),
                as_text(";".join(event["stations"])),
                # In brackets, or a spreadsheet would take a list that starts with a minus for a formula.
                "[" + ";".join(str(residual["time_us"]) for residual in event["residuals"]) + "]",
                str(event["poor_fit"]).lower(),
                *(event[name] for name in _HEIGHT),
            ]
            for event in events
        ),
    )


def unmatched_csv(unmatched: Iterable[Mapping[str, Any]]) -> str:
    rows = ([one["index"], one.get("row"), as_text(one["station"]), one["time"], one["reason"]] for one in unmatched)
    return _table(["index", "row", "station", "time", "reason"], rows)


def clocks_csv(calibration: Mapping[str, Any] | None) -> str:
    """A station with no pulses has no figures: nothing of it was measured."""
    rows = (
        [
            as_text(one["name"]),
            *(one[name] if one["pulses"] else None for name in _CLOCK),
            one["pulses"],
            str(one["suspect"]).lower(),
        ]
        for one in (calibration["stations"] if calibration else ())
    )
    return _table(["name", *_CLOCK, "pulses", "suspect"], rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
