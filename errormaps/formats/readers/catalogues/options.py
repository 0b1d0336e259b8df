"""What the user can say about a catalogue, beside what can be said of any file."""

from dataclasses import dataclass
from datetime import date

CHOICES = {"cloud_pulses": ("keep", "drop", "only"), "date_order": ("day_first", "month_first")}

HELP = {
    "start": "The first day to keep, such as 2024-06-01, by the file's own clock.",
    "end": "The last day to keep.",
    "cloud_pulses": "Keep cloud pulses beside ground strokes, drop them, or keep only them. Default: keep.",
    "date_order": "How dates such as 01/02/2024 are meant, where no date in the file shows it.",
}
# The options of `ReadOptions` that apply.
READING = ("column_order", "coordinate_format", "separator", "columns", "datum", "crs", "encoding", "sheet")


@dataclass(frozen=True, kw_only=True)
class StrokeFilter:
    """`HELP` describes each field."""

    start: date | None = None
    end: date | None = None
    cloud_pulses: str = "keep"
    date_order: str | None = None

    @property
    def by_date(self) -> bool:
        return bool(self.start or self.end)
