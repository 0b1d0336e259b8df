"""What the writers and the readers agree on in a CSV file: its headings, and how a name stays text."""

from functools import cache

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from locator.inputs.layers import ALL_LAYERS
from locator.inputs.parameters import PARAMETERS, SENSOR_FIELDS

# A spreadsheet would run a name that starts with one of these, or trim it. The reader takes the apostrophe off again.
GUARDED = tuple("=+-@＝＋－＠\t\r\n' ")
# Programs may count columns, so a new field follows `settings`.
STATION_COLUMNS = ("name", "lat", "lon", *SENSOR_FIELDS[:4], "settings", *SENSOR_FIELDS[4:], "fixed")


def heading_of(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def worded_heading(column: str) -> str:
    """Of a column of grid.csv or stations.csv, in the active language."""
    if layer := ALL_LAYERS.get(column):
        classes = " / ".join(f"{value} {_(name)}" for value, name in enumerate(layer.classes))
        return heading_of(_(layer.label), "0–1" if layer.kind == "share" else classes or layer.unit)
    if parameter := PARAMETERS.get(column):
        return heading_of(_(parameter.label), parameter.unit)
    positions = {"lat": _("Latitude (°)"), "lon": _("Longitude (°)")}
    return {"name": _("Name"), **positions, "settings": _("Settings"), "fixed": _("Neighbour's station")}[column]


@cache
def station_columns() -> dict[str, str]:
    """The column that each heading of a stations.csv stands for, in any language."""
    columns = {column: column for column in STATION_COLUMNS}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            columns |= {worded_heading(column): column for column in STATION_COLUMNS}
    return columns
