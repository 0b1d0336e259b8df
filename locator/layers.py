"""The quantities that an evaluation gives for each cell."""

# Stored rasters and the kernels' output follow this order: add at the end only.
LAYERS = (
    "mean_error_km",
    "rms_error_km",
    "ellipse_major_km",
    "ellipse_minor_km",
    "ellipse_azimuth_deg",
    "located_fraction",
    "detection_efficiency",
    "stations_in_range",
)
MAP_LAYERS = ("mean_error_km", "rms_error_km", "ellipse_major_km", "detection_efficiency", "stations_in_range")
