"""The quantities that an evaluation gives for each cell, declared once. Exports, legends and the API follow."""

from dataclasses import dataclass
from typing import Literal

from locator.inputs.settings import Settings
from locator.messages import gettext_noop


@dataclass(frozen=True)
class Layer:
    """Its texts are untranslated. `kind` decides the colours and the digits; a share runs from 0 to 1."""

    kind: Literal["error", "angle", "share", "count", "altitude", "class"]
    unit: str
    label: str
    menu_label: str = ""  # only for those that a map can show
    needs: Literal["", "aloft", "vhf", "median", "detection"] = ""  # the setting without which it has no values
    classes: tuple[str, ...] = ()  # what each whole number from 0 stands for


# Stored rasters and the kernels' output follow this order: add at the end only.
LAYERS = {
    "mean_error_km": Layer("error", "km", gettext_noop("Mean location error"), gettext_noop("Mean error")),
    "rms_error_km": Layer("error", "km", gettext_noop("RMS location error"), gettext_noop("RMS error")),
    "ellipse_major_km": Layer(
        "error",
        "km",
        # xgettext:no-python-format
        gettext_noop("Semi-major axis of the 50% ellipse"),
        gettext_noop("Error ellipse (semi-major)"),
    ),
    # xgettext:no-python-format
    "ellipse_minor_km": Layer("error", "km", gettext_noop("Semi-minor axis of the 50% ellipse")),
    "ellipse_azimuth_deg": Layer("angle", "°", gettext_noop("Azimuth of the major axis")),
    "located_fraction": Layer("share", "", gettext_noop("Share of detected strokes located")),
    "detection_efficiency": Layer(
        "share", "", gettext_noop("Detection efficiency"), gettext_noop("Detection efficiency")
    ),
    "stations_in_range": Layer("count", "", gettext_noop("Stations in range"), gettext_noop("Stations in range")),
    "bias_km": Layer("error", "km", gettext_noop("Bias: the length of the mean miss"), gettext_noop("Bias")),
    "vertical_error_km": Layer(
        "error", "km", gettext_noop("RMS vertical error"), gettext_noop("Vertical error"), needs="aloft"
    ),
    "lowest_altitude_km": Layer(
        "altitude",
        "km",
        gettext_noop("Lowest altitude that enough stations see"),
        gettext_noop("Lowest altitude seen"),
        needs="vhf",
    ),
    "median_error_km": Layer(
        "error", "km", gettext_noop("Median location error"), gettext_noop("Median error"), needs="median"
    ),
    "flash_efficiency": Layer(
        "share", "", gettext_noop("Flash detection efficiency"), gettext_noop("Flash efficiency"), needs="detection"
    ),
}
# These are not stored: `locator.results.derived` works them out from the others and the scenario.
DERIVED_LAYERS = {
    "shortfall": Layer(
        "class",
        "",
        gettext_noop("Where the target is met, and why not"),
        gettext_noop("Meets the target"),
        classes=(
            gettext_noop("Meets the target"),
            gettext_noop("Error too large"),
            gettext_noop("Efficiency too low"),
            gettext_noop("Fails on both"),
        ),
    ),
}
ALL_LAYERS = LAYERS | DERIVED_LAYERS
MAP_LAYERS = tuple(name for name, layer in ALL_LAYERS.items() if layer.menu_label)


def is_error(layer: str) -> bool:
    return ALL_LAYERS[layer].kind == "error"


def layers_of(settings: Settings) -> list[str]:
    """Those that can have values with these settings."""
    return [name for name, layer in LAYERS.items() if not layer.needs or getattr(settings, layer.needs)]
