"""Whether a tile's numbers are heights, in which unit, and which of them are voids."""

import re
from dataclasses import dataclass
from itertools import product

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from locator import Terrain
from locator.earth import wrap_lon
from locator.inputs.terrain import HIGHEST_M

from ..diagnostics import Choice, Diagnostics, ReadError, excerpt
from .tiles import Tile, not_heights

UNITS = {"metres": 1.0, "feet": 0.3048}
DEEPEST_M = -11_100
WINDOW_CELLS = 2**22
# What files put in a void without saying so.
_MARKERS = (-32768, -32767, -9999, 9999, 32767, 65535)
_METRES = re.compile(r"m|met(er|re)s?\b.*|米|masl|m a\.?s\.?l\.?|unknown|unspecified|none|elevation|height|1|")
_FEET = re.compile(r".*(\bft|foot|feet|英尺).*")
# West, south, east and north of the ranges that pass 5,000 m, and a height that none of their peaks does.
_HIGH_RANGES = [
    (66, 25, 105, 46, 8900),  # High Asia
    (-82, -37, -62, 12, 7000),  # the Andes
    (-154, 59, -137, 64, 6300),  # Alaska and Yukon
    (29, -4, 38, 1, 6000),  # East Africa
    (41, 35, 53, 44, 5700),  # the Caucasus, Ararat and Alborz
    (-100, 18, -96, 20, 5700),  # Mexico
]
_HIGHEST_ELSEWHERE_M = 5000


@dataclass(frozen=True)
class Examined:
    tile: Tile
    metres_per_unit: float
    voids: int

    def in_metres(self, values: NDArray[np.float32]) -> NDArray[np.float32]:
        """With NaN in the voids, and the sea floor at 0."""
        metres = _unmarked(values) * np.float32(self.metres_per_unit)
        metres[(metres < DEEPEST_M) | (metres > HIGHEST_M)] = np.nan
        return metres.clip(0)


def examine(tile: Tile, unit: str | None, diagnostics: Diagnostics) -> Examined:
    stated = unit or _stated_unit(tile)
    scale = UNITS[stated or "metres"]
    numbers = impossible = high = 0
    least, most = np.inf, -np.inf
    (rows, columns), across = tile.shape, min(tile.shape[1], 2**14)
    down = WINDOW_CELLS // across
    with tile.reader() as read:
        for top, left in product(range(0, rows, down), range(0, columns, across)):
            values = _unmarked(read(slice(top, min(top + down, rows)), slice(left, min(left + across, columns))))
            values = values[~np.isnan(values)] * np.float32(scale)
            numbers += values.size
            impossible += int(np.count_nonzero((values < DEEPEST_M) | (values > HIGHEST_M)))
            high += int(np.count_nonzero((values > 0.8 * HIGHEST_M) & (values <= HIGHEST_M)))
            least, most = min(least, float(values.min(initial=np.inf))), max(most, float(values.max(initial=-np.inf)))
    span = {"name": excerpt(tile.name, 60), "least": f"{least / scale:,.6g}", "most": f"{most / scale:,.6g}"}
    # A few spikes stand alone, where mountains in feet have slopes that lead up to them.
    spikes = impossible <= 0.001 * numbers and (high <= impossible or unit is not None)
    if impossible and not spikes:
        if scale == 1 and least >= DEEPEST_M and HIGHEST_M < most <= HIGHEST_M / UNITS["feet"]:
            message = _(
                "The values of “%(name)s” reach %(most)s, higher than any mountain in metres. They look like feet: "
                "if they are, set the unit to feet."
            )
            raise ReadError(
                "unit", "feet", message % span, _choices("feet", *(["metres"] if high > impossible else []))
            )
        raise not_heights(tile.name, _("Its values run from %(least)s to %(most)s.") % span)
    if not stated and least < most and (tile.eight_bit or (least >= -1 and most <= 1)):
        message = _(
            "The values of “%(name)s” run only from %(least)s to %(most)s, as those of a shaded picture or a map of "
            "classes do. If they really are heights, set the unit."
        )
        raise ReadError("unit", "not_heights", message % span, _choices(*UNITS))
    if stated == "feet":
        diagnostics.warn(None, "feet", _("“%(name)s” is in feet, and was converted to metres.") % span)
    elif not stated and _FEET.fullmatch(tile.crs.axis_info[0].unit_name.lower()):
        message = _("The map of “%(name)s” is measured in feet. Are its heights in feet too? Set the unit.")
        raise ReadError("unit", "feet", message % span, _choices("feet", "metres"))
    return Examined(tile, scale, rows * columns - numbers + impossible)


def warn_if_too_high(terrain: Terrain, diagnostics: Diagnostics) -> None:
    """Feet give themselves away only where they pass the highest ground of that part of the world."""
    # Row by row, since argmax copies a read-only array.
    row = int(terrain.heights_m.max(axis=1).argmax())
    column = int(terrain.heights_m[row].argmax())
    lat, lon = terrain.south + row * terrain.step_deg, wrap_lon(terrain.west + column * terrain.lon_step_deg)
    limits = [top for west, south, east, north, top in _HIGH_RANGES if west <= lon <= east and south <= lat <= north]
    if (highest := float(terrain.heights_m[row, column])) > max(limits, default=_HIGHEST_ELSEWHERE_M):
        message = _(
            "The heights reach %(most)s m, more than any mountain in this part of the world. "
            "If they are in feet, read the file again with the unit set to feet."
        )
        diagnostics.warn(None, "maybe_feet", message % {"most": f"{highest:,.0f}"})


def _unmarked(values: NDArray[np.float32]) -> NDArray[np.float32]:
    far = np.abs(values) >= 9999
    suspects = values[far]
    values[far] = np.where(np.isin(suspects, _MARKERS) | (np.abs(suspects) > 1e30), np.nan, suspects)
    return values


def _stated_unit(tile: Tile) -> str | None:
    text = tile.unit.strip().lower()
    if _FEET.fullmatch(text):
        return "feet"
    if not _METRES.fullmatch(text):
        raise not_heights(tile.name, _("Its unit is “%(unit)s”.") % {"unit": excerpt(tile.unit)})
    return "metres" if text.startswith(("m", "米")) else None


def _choices(*units: str) -> list[Choice]:
    labels = {"metres": _("The heights are in metres"), "feet": _("The heights are in feet")}
    return [Choice(unit, labels[unit]) for unit in units]
