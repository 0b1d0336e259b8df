"""The columns of a catalogue beside the position: as the planner marks them, or as their headings and values show."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..cells.text import is_blank, parse_flag, parse_number, parse_numbers, plain, words
from ..cells.vocabulary import record_meaning
from ..columns.sensors import unit_size
from ..coordinates.layout import Layout
from ..diagnostics import Diagnostics, ReadError, excerpt
from ..tables import printable, spread_sample, usual_width
from .batches import Batch
from .options import ROLES, UNITS, StrokeOptions
from .sensor_columns import SensorNames, are_lists, counts_in_words, read_counts
from .time_columns import find_time, marked_time, times_of

# Arrays with a value for each stroke, under the names of `locator.Catalogue` where it keeps them.
Strokes = dict[str, NDArray[Any]]
GROUND, CLOUD, UNMARKED = 0, 1, 2

_KIND_ROLES = ("type", "cloud", "ground")
# The array of each role, and the values that it can have. Codes for "missing", such as −999, lie outside them.
_MEASURES = {
    "current": ("currents_ka", -998, 998),
    "semi_major": ("semi_major_km", 0, 998),
    "semi_minor": ("semi_minor_km", 0, 998),
    "ellipse_angle": ("ellipse_angle_deg", -360, 360),
}
_GROUND_WORD = re.compile(
    r"[+-]?(?:[np]?cg|g|gc|ground|cloud[-_ ]?(?:to[-_ ]?)?ground|[正负負]?(?:极性)?[云雲]?[对對]?地[闪閃]?)[+-]?"
)
_CLOUD_WORD = re.compile(
    r"[+-]?(?:ic|cc|c|(?:in|int(?:ra|er)|cloud[-_ ]to)?[-_ ]?cloud(?: pulse)?|[正负負]?[云雲][内內间間中]?[闪閃]?)[+-]?"
)
_UNIT_IN_CELL = re.compile(r"(?<=\d) ?(?:ka|km|[am°])$", re.IGNORECASE)
# How spreadsheets may write a negative number.
_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")


class StrokeColumns:
    """Settles the columns and their units from one file's first rows, says how, and reads all its rows so."""

    def __init__(self, layout: Layout, options: StrokeOptions, diagnostics: Diagnostics) -> None:
        self._layout, self._diagnostics = layout, diagnostics
        rows = spread_sample(layout.rows, 200)
        width = max(usual_width(rows), len(layout.headings))
        self._samples = samples = {
            column: [cell for row in rows if not is_blank(cell := row.cell(column))]
            for column in range(min(width, 100))
            if column not in layout.used
        }
        # A last column of sensors with no quotes round it runs on over further cells.
        last = len(layout.headings) - 1
        self._runs_on = record_meaning(layout.heading(max(last, 0))).role == "sensors" and last in samples
        self._runs_on &= sum(any(row.cells[last + 1 :]) for row in rows) > len(rows) / 2
        if self._runs_on:
            self._samples = samples = {column: cells for column, cells in samples.items() if column < last}
            samples[last] = [",".join(row.cells[last:]) for row in rows]
        self._width, self._usual_width = width, usual_width(rows)
        marks = self._marks(options.stroke_columns or "")
        free = {at: cells for at, cells in samples.items() if cells and not any(at in one for one in marks.values())}
        if "time" in marks:
            self.time = marked_time(layout, marks["time"], samples) if marks["time"] else {}
        else:
            self.time = find_time(layout, free, options.by_date, diagnostics)
        self._codes: dict[str, int] = {}
        found = self._find({at: cells for at, cells in free.items() if at not in self.time.values()})
        if marks.keys() & _KIND_ROLES:
            found = {role: column for role, column in found.items() if role not in _KIND_ROLES}
        self.columns = {role: column for role, column in found.items() if role not in marks}
        if marks.get("sensor_count"):
            self.columns.pop("sensor_names", None)
        self.columns |= {role: columns[0] for role, columns in marks.items() if columns and role != "time"}
        self._kind = next((role for role in _KIND_ROLES if role in self.columns), None)
        if "sensor_names" in self.columns:
            self.columns.pop("sensor_count", None)
        self.is_capped = counts_in_words(samples.get(self.columns.get("sensor_count", -1), []))
        self._describe()
        self._scales = {role: self._scale(role, options) for role in _MEASURES if role in self.columns}

    @property
    def marked(self) -> str:
        """As the option `stroke_columns` spells it."""
        columns = {"time": [*self.time.values()]} | {role: [column] for role, column in self.columns.items()}
        return ",".join(f"{role}={'+'.join(str(at + 1) for at in ats)}" for role, ats in columns.items() if ats)

    def read(self, batch: Batch, names: SensorNames, is_loose: bool) -> Strokes:
        """In a table that `is_loose`, being cut at spaces, an empty cell moves those after it."""
        cells = {role: batch.column(column) for role, column in self.columns.items()}
        # A cell that has slipped sideways will not pass for a date or a type, but one number passes for another.
        has_slipped = (batch.widths != self._usual_width) if is_loose else (batch.widths > self._width + 1)
        if (batch.widths == self._width + 1).any():
            has_slipped |= np.array([bool(cell.strip()) for cell in batch.column(self._width)])
        if self._runs_on and "sensor_names" in cells:
            has_slipped[:], first = False, self.columns["sensor_names"]
            cells["sensor_names"] = [",".join(batch.row(at).cells[first:]) for at in range(len(batch))]
        strokes: Strokes = (
            times_of(batch, self.time)._asdict() if self.time else {"days": np.zeros(len(batch), np.int32)}
        )
        strokes["kinds"] = np.full(len(batch), UNMARKED, np.int8)
        if self._kind:
            kinds = {cell: self._codes.get(cell.strip(), _kind_in(cell, self._kind)) for cell in set(cells[self._kind])}
            strokes["kinds"][:] = np.fromiter(map(kinds.__getitem__, cells[self._kind]), np.int8)
        for role, scale in self._scales.items():
            name, low, high = _MEASURES[role]
            values = np.where(has_slipped, np.nan, _numbers(cells[role]) * scale)
            # No stroke has no current, so 0 is one more way of saying "unknown".
            is_known = (values >= low) & (values <= high) & ((values != 0) | (role != "current"))
            strokes[name] = np.where(is_known, values, np.nan).astype(np.float32)
        if "sensor_names" in cells:
            strokes["sensor_counts"], strokes["sensor_bits"] = names.read(cells["sensor_names"])
        elif "sensor_count" in cells:
            strokes["sensor_counts"] = read_counts(cells["sensor_count"]) * ~has_slipped
        return strokes

    def _marks(self, text: str) -> dict[str, list[int]]:
        names = {heading.casefold(): at for at, heading in enumerate(self._layout.headings) if at in self._samples}
        names |= {str(column + 1): column for column in self._samples}
        marks = {}
        for mark in filter(str.strip, plain(text).split(",")):
            role, _is, value = (part.strip().casefold() for part in mark.partition("="))
            parts = [] if value == "0" else [value] if value in names else list(map(str.strip, value.split("+")))
            if role not in ROLES or not set(parts) <= names.keys() or len(parts) > (7 if role == "time" else 1):
                message = _("“%(mark)s” names no role and column. Write it like time=1+2,current=5. Roles: %(roles)s.")
                values = {"mark": excerpt(mark), "roles": ", ".join(ROLES[:-1])}
                raise ReadError("stroke_columns", "invalid", message % values)
            marks[role] = [names[part] for part in parts]
        return marks

    def _find(self, free: dict[int, list[str]]) -> dict[str, int]:
        meanings = {column: record_meaning(self._layout.heading(column)) for column in free}
        found: dict[str, int] = {}
        for column in sorted(free, key=lambda column: meanings[column].rank):
            role, cells = meanings[column].role, free[column]
            is_numeric = np.isfinite(_numbers(cells)).mean() > 0.5
            # Under another heading a lone C or G could be anything, unless the column holds just those two.
            is_kind = role in _KIND_ROLES or set(cells) == {"C", "G"}
            known = [cell for cell in cells if (is_kind or len(cell) > 1) and _kind_in(cell, role) != UNMARKED]
            if len(known) > (0.5 if is_kind else 0.8) * len(cells) or (
                role == "type" and self._learn_codes(column, meanings)
            ):
                found.setdefault(role if role in _KIND_ROLES and role else "type", column)
            elif counts_in_words(cells) and role != "station":
                found.setdefault("sensor_count", column)
            elif role in ("sensors", "sensor_count") and are_lists(cells):
                found.setdefault("sensor_names", column)
            elif is_numeric and role in (*_MEASURES, "sensors", "sensor_count", "count") and role:
                found.setdefault("sensor_count" if role == "sensors" else role, column)
            elif is_numeric and (set(free.get(column + 1, ())) == {"kA"} or cells[0].endswith("kA")):
                found.setdefault("current", column)
            elif role in _MEASURES:
                message = _("%(column)s holds no numbers that can be read, and was not used.")
                self._diagnostics.warn(None, "bad_value", message % {"column": self._layout.label(column)})
        return found

    def _learn_codes(self, column: int, meanings: dict[int, Any]) -> bool:
        """Networks number their types in opposite ways, but only a cloud pulse has a height."""
        for height in (at for at, found in meanings.items() if found.role == "height"):
            aloft: dict[str, list[bool]] = {}
            for row in self._layout.rows:
                aloft.setdefault(row.cell(column), []).append((parse_number(row.cell(height)) or 0) > 0)
            codes = {code: CLOUD if np.mean(flags) > 0.5 else GROUND for code, flags in aloft.items() if code.isdigit()}
            if len(codes) <= 4 and set(codes.values()) == {CLOUD, GROUND}:
                self._codes = codes
                return True
        return False

    def _scale(self, role: str, options: StrokeOptions) -> float:
        column = self.columns[role]
        heading, cells = self._layout.heading(column), self._samples[column]
        values = {"column": self._layout.label(column)}
        if role == "ellipse_angle":
            self._diagnostics.say(_("The ellipse's angle is read from %(column)s, in degrees.") % values)
            return 1
        option, field, usual_most = ("current_unit", "threshold_ka", 500)
        if role != "current":
            option, field, usual_most = ("ellipse_unit", "range_km", 40)
        sizes, beside = UNITS[option], [*cells[:1], *self._samples.get(column + 1, [])[:1]]
        stated = (unit_size(field, text) for text in [heading, *(cell for cell in beside if "k" in cell[-2:])])
        scale = sizes.get(getattr(options, option)) or next(filter(None, stated), None)
        # Both axes are in one unit, which the longer shows best.
        guide = "semi_major" if role != "current" and "semi_major" in self.columns else role
        numbers = np.abs(_numbers(self._samples[self.columns[guide]]))
        numbers = numbers[(numbers > 0) & ~np.isin(numbers, (999, 9999, 99999, 999999))]
        size = scale or (1e-3 if len(numbers) and np.median(numbers) > usual_most else 1)
        values["unit"] = next((unit for unit in sizes if sizes[unit] == size), f"{size:g} km")
        sentence = {
            "current": _("The peak current is read from %(column)s, in %(unit)s."),
            "semi_major": _("The ellipse's semi-major axis is read from %(column)s, in %(unit)s."),
            "semi_minor": _("The ellipse's semi-minor axis is read from %(column)s, in %(unit)s."),
        }[role] % values
        self._diagnostics.say(sentence if scale else _("%(sentence)s The unit is assumed.") % {"sentence": sentence})
        if role != "current" and (level := re.search(r"\b(90|95|99)\b", words(heading))):
            sentence = _("The %(level)s%% ellipses were scaled to those that hold half of the fixes.")
            self._diagnostics.say(sentence % {"level": level[1]})
            return size * math.sqrt(math.log(0.5) / math.log(1 - int(level[1]) / 100))
        return size

    def _describe(self) -> None:
        layout, diagnostics = self._layout, self._diagnostics
        if self.time:
            diagnostics.reading.columns["date"] = layout.title(min(self.time.values()))
            diagnostics.say(_("Times are read from %(column)s.") % {"column": layout.label(*self.time.values())})
        capped = _("The number of sensors is read from %(column)s, where the largest means that many or more.")
        sentences = {
            self._kind: _("Cloud pulses are told by %(column)s."),
            "sensor_count": capped if self.is_capped else _("The number of sensors is read from %(column)s."),
            "sensor_names": _("The sensors' names are read from %(column)s."),
        }
        for role, column in self.columns.items():
            diagnostics.reading.columns["cloud" if role in _KIND_ROLES else role] = layout.title(column)
            if role in sentences:
                diagnostics.say(sentences[role] % {"column": layout.label(column)})
        taken = layout.used | {*self.time.values(), *self.columns.values()}
        if unused := [heading for column, heading in enumerate(layout.headings) if heading and column not in taken]:
            diagnostics.say(
                _("These columns are not used: %(names)s.") % {"names": excerpt(printable(", ".join(unused)), 400)}
            )
        if self._codes and self._kind == "type":
            codes = ", ".join(code for code, kind in self._codes.items() if kind == CLOUD)
            diagnostics.say(_("The type %(code)s is a cloud pulse, since those rows have a height.") % {"code": codes})


def _numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    numbers = parse_numbers(cells)
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        numbers[at] = _spelled_number(cells[at][:40])
    return numbers


@lru_cache(maxsize=4096)
def _spelled_number(cell: str) -> float:
    text = _UNIT_IN_CELL.sub("", plain(cell))
    number = parse_number(f"-{match[1] or match[2]}" if (match := _NEGATIVE.fullmatch(text)) else text)
    return math.nan if number is None else number


@lru_cache(maxsize=256)
def _kind_in(cell: str, role: str | None) -> int:
    text = plain(printable(cell[:40])).lower().rstrip(".")
    if role in ("cloud", "ground") and (flag := parse_flag(text)) is not None:
        return CLOUD if flag == (role == "cloud") else GROUND
    return GROUND if _GROUND_WORD.fullmatch(text) else CLOUD if _CLOUD_WORD.fullmatch(text) else UNMARKED
