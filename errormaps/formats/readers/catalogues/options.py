"""What the user can say about a catalogue, beside what can be said of any file."""

from dataclasses import dataclass
from datetime import date

# The size of each unit, in kA and in km.
UNITS: dict[str, dict[str, float]] = {
    "current_unit": {"kA": 1, "A": 1e-3},
    "ellipse_unit": {"km": 1, "m": 1e-3, "nmi": 1.852},
}
CHOICES: dict[str, tuple[str, ...]] = {
    "cloud_pulses": ("keep", "drop", "only"),
    "date_order": ("day_first", "month_first", "year_first"),
}
CHOICES |= {name: tuple(sizes) for name, sizes in UNITS.items()}
# What a column can be marked as. In `cloud` and `ground`, 1 means that kind. `count` is only ever switched off.
ROLES = ["time", "current", "type", "cloud", "ground", "semi_major", "semi_minor", "ellipse_angle"]
ROLES += ["sensor_count", "sensor_names", "count"]

HELP = {
    "start": "The first day to keep, such as 2024-06-01, by the file's own clock.",
    "end": "The last day to keep.",
    "cloud_pulses": "Keep cloud pulses beside ground strokes, drop them, or keep only them. Default: keep.",
    "date_order": "How dates such as 01/02/2024 are meant, where no date in the file shows it.",
    "stroke_columns": "Columns by number, from 1, or by heading, such as time=1+2,current=5,sensor_names=10. The "
    f"roles are {', '.join(ROLES[:-1])}. 0 means none. Roles that are left out are found from the file.",
    "current_unit": "The unit of the peak currents. Default: as the heading says, or else by their size.",
    "ellipse_unit": "The unit of the ellipses' semi-axes. Default: as the heading says, or else by their size.",
}
# The options of `ReadOptions` that apply.
READING = ("column_order", "coordinate_format", "separator", "columns", "datum", "crs", "encoding", "sheet")


@dataclass(frozen=True, kw_only=True)
class StrokeOptions:
    """`HELP` describes each field."""

    start: date | None = None
    end: date | None = None
    cloud_pulses: str = "keep"
    date_order: str | None = None
    stroke_columns: str | None = None
    current_unit: str | None = None
    ellipse_unit: str | None = None

    @property
    def by_date(self) -> bool:
        return bool(self.start or self.end)
