"""What each layer is called, and its unit."""

from django.utils.translation import gettext_lazy

LABELS = {
    "mean_error_km": gettext_lazy("Mean location error"),
    "rms_error_km": gettext_lazy("RMS location error"),
    # xgettext:no-python-format
    "ellipse_major_km": gettext_lazy("Semi-major axis of the 50% ellipse"),
    # xgettext:no-python-format
    "ellipse_minor_km": gettext_lazy("Semi-minor axis of the 50% ellipse"),
    "ellipse_azimuth_deg": gettext_lazy("Azimuth of the major axis"),
    "located_fraction": gettext_lazy("Share of detected strokes located"),
    "detection_efficiency": gettext_lazy("Detection efficiency"),
    "stations_in_range": gettext_lazy("Stations in range"),
}


def is_error(layer: str) -> bool:
    return layer.endswith("_km")


def unit_of(layer: str) -> str:
    """Empty for counts, and for shares, which run from 0 to 1."""
    return "km" if is_error(layer) else "°" if layer.endswith("_deg") else ""
