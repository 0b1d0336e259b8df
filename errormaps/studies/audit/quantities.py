"""The four things that a catalogue measures: their names, their digits and the classes of their maps."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.writers.scales import FAIR, GOOD, POOR

SOURCES = {"measured": gettext_noop("Measured"), "fitted": gettext_noop("Fitted"), "assumed": gettext_noop("Assumed")}
# The palest of the usual colours would pass for land with no strokes.
FILLS = (*GOOD, "#dde8a4", FAIR[-1], *POOR)


@dataclass(frozen=True)
class Quantity:
    """`levels` part it into a class for each of `FILLS`. They never depend on the data, so maps can be compared."""

    label: str  # untranslated
    unit: str
    digits: Callable[[float], str]
    levels: tuple[float, ...]
    more_is_better: bool = False

    @property
    def heading(self) -> str:
        return heading_of(_(self.label), self.unit)

    def number(self, value: float | None) -> str:
        """In the heading's unit."""
        return figures.MISSING if value is None else self.digits(value)

    def text(self, value: float | None) -> str:
        return self.number(value) if value is None else f"{self.number(value)} {self.unit}".replace(" %", "%").strip()

    def rank(self, value: float) -> int:
        return bisect_right(self.levels, value)

    def classes(self) -> list[tuple[str, str]]:
        """Each one's name and colour."""
        texts = [figures.exact(level * (100 if self.unit == "%" else 1)) for level in self.levels]
        names = [f"< {texts[0]}", *map("–".join, pairwise(texts)), f"≥ {texts[-1]}"]
        return list(zip(names, FILLS[:: -1 if self.more_is_better else 1], strict=True))


def _tenths(value: float) -> str:
    return figures.fixed(value, 1)


QUANTITIES = {
    "sensors": Quantity(
        gettext_noop("Sensors a stroke"), "", _tenths, (2.5, 3, 3.5, 4.5, 6, 7, 8), more_is_better=True
    ),
    "two_station_fraction": Quantity(
        gettext_noop("Two-station fixes"),
        "%",
        lambda share: figures.percent(share).removesuffix("%"),
        (0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75),
    ),
    "median_current_ka": Quantity(gettext_noop("Median current"), "kA", _tenths, (10, 15, 20, 30, 40, 60, 100)),
    "median_ellipse_km": Quantity(
        gettext_noop("Median semi-major axis"),
        "km",
        lambda km: figures.exact(figures.significant(km, 2)),
        (0.15, 0.25, 0.5, 1, 2, 4, 8),
    ),
}


def known(measured: Sequence[Json]) -> dict[str, Quantity]:
    """Those of which any of these figures has a value."""
    return {name: one for name, one in QUANTITIES.items() if any(row[name] is not None for row in measured)}
