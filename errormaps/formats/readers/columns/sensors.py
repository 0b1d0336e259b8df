"""A station's own values, such as its timing error or its altitude, in whatever unit the file states."""

import math
import re
from typing import NamedTuple

from django.utils.translation import gettext as _

from locator import InputError
from locator.inputs.parameters import PARAMETERS

from ..cells.text import is_blank, is_missing_code, parse_number, plain, words
from ..cells.vocabulary import meaning
from ..coordinates.layout import Layout
from ..diagnostics import Diagnostics, excerpt
from ..tables import Row, spread_sample

# The spellings of each unit, and its size in the field's own unit.
_UNITS: dict[str, dict[str, float]] = {
    "timing_error_us": {
        "us|μs|usec|micros|microseconds?|微秒": 1,
        "ns|nsec|nanoseconds?|纳秒": 1e-3,
        "ms|msec|milliseconds?|毫秒": 1e3,
        "s|sec|seconds?|秒": 1e6,
    },
    "bearing_error_deg": {"°|deg|degs|degrees?|度": 1, "mrad": 0.18 / math.pi, "rad|radians?|弧度": 180 / math.pi},
    "range_km": {
        "km|kilomet(?:er|re)s?|公里|千米": 1,
        "m|met(?:er|re)s?|米": 1e-3,
        "nm|nmi|海里": 1.852,
        "mi|miles?": 1.609344,
    },
    "threshold_ka": {"ka|kiloamp\\w*|千安": 1, "a|amps?|amperes?|安培?": 1e-3},
    "altitude_m": {"0 1 ?[m米]|dm|分米": 0.1, "km|公里|千米": 1e3, "ft|feet|英尺": 0.3048, "m|met(?:er|re)s?|米": 1},
    "threshold_dbm": {"dbm": 1},
    "availability": {"per ?cent|pct|百分比": 0.01},
}
_UNITS |= {"noise_ka": _UNITS["threshold_ka"]}
_UNITS |= {"time_offset_us": _UNITS["timing_error_us"], "bearing_offset_deg": _UNITS["bearing_error_deg"]}
_OTHER_UNIT = re.compile(r"\b(?:db\w*|[mμu]?v|ft|feet|hz|min|gates?|bins?)\b")
_DURATION = re.compile(r"\b(?:s|sec\w*|min\w*|h|hours?|hrs?|d|days?)\b|小时|天")
_PLAIN = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?")
_WITH_UNIT = re.compile(r"[±<≤]?\s*([-+]?[\d.,]+(?: \d{3})*(?:[.,]\d+)?(?:[eE][-+]?\d+)?)\s*(\D*)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:[,.]\d{3})+|\.\d{3},\d+)")


class SensorColumn(NamedTuple):
    field: str
    column: int
    scale: float
    label: str
    thousands_mark: str

    def read(self, row: Row, diagnostics: Diagnostics) -> float | None:
        """None for an empty cell, and with a warning for a value that an evaluation would refuse."""
        cell = row.cell(self.column)
        parameter = PARAMETERS[self.field]
        if (
            self.scale == 1
            and self.thousands_mark == ","
            and _PLAIN.fullmatch(cell)
            and parameter.minimum <= float(cell) <= parameter.maximum
        ):
            return float(cell)
        if not cell or is_blank(cell):
            return None
        value = self._value(cell)
        try:
            parameter.check(self.field, value)
        except InputError:
            if not is_missing_code(cell):
                message = _(
                    "“%(value)s” in %(column)s is not a number from %(minimum)s to %(maximum)s %(unit)s. "
                    "The station is kept without it."
                )
                limits = {"minimum": f"{parameter.minimum:g}", "maximum": f"{parameter.maximum:g}"}
                values = {"value": excerpt(cell), "column": self.label, "unit": parameter.unit}
                diagnostics.warn(row.number, "bad_value", message % (limits | values))
            return None
        return value

    def _value(self, cell: str) -> float | None:
        match = _WITH_UNIT.fullmatch(plain(cell[:40]))
        if match is None:
            return None
        digits = match[1]
        if self.field in ("range_km", "altitude_m") and _THOUSANDS.fullmatch(digits):
            digits = digits.replace(self.thousands_mark, "")
        number, scale = parse_number(digits), unit_size(self.field, match[2]) if match[2] else self.scale
        if number is None or scale is None:
            return None
        return number if scale == 1 else float(f"{number * scale:.12g}")


def find_sensor_columns(layout: Layout, diagnostics: Diagnostics) -> list[SensorColumn]:
    found: dict[str, SensorColumn] = {}
    sample = spread_sample(layout.rows)
    thousands_mark = "." if any("," in layout.first.text(row) for row in sample) else ","
    # A column under the field's own name comes before its look-alikes.
    for column, heading in sorted(enumerate(layout.headings), key=lambda entry: entry[1] not in _UNITS):
        field = meaning(heading).role
        if field not in _UNITS or not any(row.cell(column) for row in layout.rows):
            continue
        cells = [match for row in sample if (match := _WITH_UNIT.fullmatch(plain(row.cell(column)[:40])))]
        # A current is never negative, and a receiver's threshold always is.
        if field == "threshold_ka" and cells and all(-160 <= (parse_number(cell[1]) or 0) < -20 for cell in cells):
            is_bare = not _OTHER_UNIT.search(words(heading)) and not unit_size(field, heading)
            field = "threshold_dbm" if is_bare else field
        if field in found:
            continue
        label = _(PARAMETERS[field].label)
        label = label if label[:2].isupper() else label.lower()
        values = {"column": layout.label(column), "unit": PARAMETERS[field].unit, "meaning": label}
        scale = unit_size(field, heading) or next((size for cell in cells if (size := unit_size(field, cell[2]))), None)
        is_other = field not in ("altitude_m", "threshold_dbm") and bool(_OTHER_UNIT.search(words(heading)))
        if field == "altitude_m" and scale is None:
            # Heights are in metres, unless they are too great for that.
            heights = [parse_number(cell[1]) or 0 for cell in cells if not is_missing_code(cell[1])]
            scale, is_other = 1, not heights or sum(height > 9000 for height in heights) > len(heights) / 20
        if field == "availability":
            # A spreadsheet shows 85 % and keeps 0.85, so the numbers decide, and not the heading.
            shares = [parse_number(cell[1]) or 0 for cell in cells if not cell[2] and not is_missing_code(cell[1])]
            scale = 0.01 if not shares or sum(share > 1 for share in shares) > len(shares) / 4 else 1
            is_other = sum(share > 100 for share in shares) > len(shares) / 4 or bool(_DURATION.search(words(heading)))
            values["unit"] = "%" if is_other else "0–1"
        scale = scale or (1 if field == "threshold_dbm" else None)
        # A threshold is as often a power or a field strength as a current, so its unit is never assumed.
        if is_other or (scale is None and (field in ("threshold_ka", "noise_ka") or not cells)):
            sentence = _("%(column)s was not read as the %(meaning)s, because it is not stated to be in %(unit)s.")
            diagnostics.say(sentence % values)
            continue
        if scale is None:
            message = _("%(column)s states no unit, and was read in %(unit)s. Put the unit in the heading.")
            diagnostics.warn(None, "assumed_unit", message % values)
        diagnostics.say(_("%(column)s gives each station's %(meaning)s.") % values)
        if scale not in (None, 1):
            diagnostics.say(_("%(column)s was converted to %(unit)s.") % values)
        diagnostics.reading.columns[field] = layout.title(column)
        found[field] = SensorColumn(field, column, scale or 1, layout.label(column), thousands_mark)
    return [found[field] for field in _UNITS if field in found]


def unit_size(field: str, text: str) -> float | None:
    """The size, in the field's own unit, of the unit that the text names."""
    # 精度 ends in 度 without meaning degrees, which does no harm: that is the unit assumed anyway.
    for spellings, size in _UNITS[field].items():
        if re.search(rf"(?<![a-zμ])(?:{spellings})(?![a-z])", words(re.sub("[%％]", " percent", text))):
            return size
    return None
