"""Which of the two coordinates is the latitude."""

from statistics import median

from django.utils.translation import gettext as _

from ..cells.angles import Angle
from ..cells.text import is_missing_code
from ..diagnostics import Choice, Diagnostics, ReadError
from .layout import Layout

Pair = tuple[Angle, Angle]


def settle_order(layout: Layout, pairs: dict[int, Pair], diagnostics: Diagnostics) -> str:
    """From hemisphere letters, the headings, or values past 90°. `pairs` are in degrees, by place in the rows."""
    if not pairs:
        return layout.order or "lat_lon"
    lettered = [order for pair in pairs.values() if (order := order_by_letters(pair))]
    if len(lettered) > len(pairs) / 2:
        return max(("lat_lon", "lon_lat"), key=lettered.count)
    proofs: dict[str, list[int]] = {"lat_lon": [], "lon_lat": []}
    for index, (first, second) in pairs.items():
        smaller, larger = sorted((abs(first.value), abs(second.value)))
        if smaller <= 90 < larger <= 360 and not (99.8 < larger < 100 and is_missing_code(str(larger))):
            proofs["lat_lon" if abs(first.value) == smaller else "lon_lat"].append(index)
    shown, other = sorted(proofs, key=lambda order: -len(proofs[order]))
    count, against = len(proofs[shown]), len(proofs[other])
    # A stray value past 90° is a slip of the keyboard, and proves nothing about the rest.
    is_shown = count > against and (count >= len(pairs) / 2 or (count >= 3 and count > 5 * against))
    if count and not against and not is_shown:
        # But 93.5 among 87.6 and 81.3 is no slip: the network reaches across 90°.
        place = shown == "lat_lon"
        usual = median(abs(pair[place].value) for pair in pairs.values())
        is_shown = any(abs(pairs[index][place].value) - usual < 15 for index in proofs[shown])
    if is_shown and layout.order in (None, shown):
        return shown
    if is_shown and layout.weak:
        diagnostics.say(_("The values show that x is the latitude here, as in surveying."))
        return shown
    if is_shown or (count > against and count >= max(2, len(pairs) / 5) and layout.order == other):
        index = proofs[shown][0]
        message = _(
            "Row %(row)d: latitude %(value)s is outside ±90°. Latitude and longitude look swapped; "
            "set the column order."
        ) % {"row": layout.rows[index].number, "value": f"{max((angle.value for angle in pairs[index]), key=abs):g}"}
        raise ReadError(
            "column_order", "ambiguous", message, _choices(pairs[index], [shown] if is_shown else [shown, other])
        )
    if layout.order is None:
        example = next(iter(pairs.values()))
        message = _(
            "Nothing in the file says whether latitude or longitude comes first, and either would do. "
            "Set the column order."
        )
        raise ReadError("column_order", "ambiguous", message, _choices(example, list(proofs)))
    if layout.weak and not proofs[layout.order]:
        message = _("The x column was taken as longitude and the y column as latitude, in degrees. Check the map.")
        diagnostics.warn(None, "assumed_degrees", message)
    return layout.order


def order_by_letters(pair: Pair) -> str | None:
    first, second = pair[0].axis, pair[1].axis
    if first == second:
        return None
    return "lat_lon" if first == "lat" or second == "lon" else "lon_lat"


def _choices(pair: Pair, orders: list[str]) -> list[Choice]:
    first, second = (f"{angle.value:.7g}" for angle in pair)
    labels = {
        "lat_lon": _("Latitude first: latitude %(lat)s, longitude %(lon)s") % {"lat": first, "lon": second},
        "lon_lat": _("Longitude first: latitude %(lat)s, longitude %(lon)s") % {"lat": second, "lon": first},
    }
    return [Choice(order, labels[order]) for order in orders]
