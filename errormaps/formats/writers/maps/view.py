"""From longitude and latitude to a place in a map's frame."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import Proj

from errormaps.formats.writers.maps.canvas import Box
from locator.earth import KM_PER_DEG, Floats, lon_span, wrap_lon

# West, south, east and north. East may pass 180°.
Extent = tuple[float, float, float, float]

MARGIN = 1.05
# Farther from its centre than this, an azimuthal map bends shapes out of recognition.
AZIMUTHAL_REACH_KM = 5500


class View:
    """Lambert's azimuthal equal-area projection, which suits any latitude and keeps covered areas in proportion.

    Extents too large for it get plain longitude and latitude. The frame's top left corner is at 0, 0.
    """

    def __init__(
        self, extents: Sequence[Extent], width_pt: float, max_height_pt: float, *, flattest: float = 0.5
    ) -> None:
        wests, souths, easts, norths = np.array(extents).T
        (west, east), south, north = lon_span(wests, easts), souths.min(), norths.max()
        self.lon, lat = wrap_lon((west + east) / 2), (south + north) / 2
        if east - west > 180 and south * north > 0:
            lat = math.copysign(90, lat)
        self._proj: Proj | None = Proj(proj="laea", lat_0=lat, lon_0=self.lon, ellps="WGS84", units="km")
        rim = _rim(self.lon - (east - west) / 2, south, self.lon + (east - west) / 2, north)
        if not np.hypot(*self._km(rim).T).max() < AZIMUTHAL_REACH_KM:
            self._proj = None
        low, high = self._km(rim).min(axis=0), self._km(rim).max(axis=0)
        across_km, up_km = (high - low) * (MARGIN if self._proj else 1)
        self.frame = Box(0, 0, width_pt, min(max(up_km / across_km, flattest) * width_pt, max_height_pt))
        self.km_per_pt = float(max(across_km / width_pt, up_km / self.frame.height))
        self._middle_km = (low + high) / 2
        self.bounds = self._bounds()

    @property
    def is_equal_area(self) -> bool:
        return self._proj is not None

    def points(self, lons: ArrayLike, lats: ArrayLike) -> Floats:
        near = self.lon + (np.asarray(lons) - self.lon + 180) % 360 - 180
        return self._on_frame(np.column_stack([near, lats]))

    def degrees(self, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of places in the frame."""
        east_km = (xs - self.frame.width / 2) * self.km_per_pt + self._middle_km[0]
        north_km = (self.frame.height / 2 - ys) * self.km_per_pt + self._middle_km[1]
        if self._proj:
            return self._proj(east_km, north_km, inverse=True)
        return east_km / KM_PER_DEG, north_km / KM_PER_DEG

    def place(self, geometry: Any) -> Any:
        """The parts in view of geometry that is cut at 180°, as an array."""
        west, south, east, north = self.bounds
        pieces = []
        for turn in (-360, 0, 360):
            if west - turn <= 180 and east - turn >= -180:
                piece = shapely.clip_by_rect(shapely.get_parts(geometry), west - turn, south, east - turn, north)
                pieces.append(self.project(piece[~shapely.is_empty(piece)], turn))
        return np.concatenate(pieces)

    def project(self, geometry: Any, turn: float = 0) -> Any:
        """Edges that are straight in degrees come out curved."""
        longest_deg = min((self.bounds[2] - self.bounds[0]) / 100, 1)
        return shapely.transform(
            shapely.segmentize(geometry, longest_deg), lambda at: self._on_frame(at + np.array([turn, 0]))
        )

    def _km(self, degrees: Floats) -> Floats:
        return np.column_stack(self._proj(*degrees.T)) if self._proj else degrees * KM_PER_DEG

    def _on_frame(self, degrees: Floats) -> Floats:
        offsets_pt = (self._km(degrees) - self._middle_km) / self.km_per_pt
        return np.asarray(offsets_pt * (1, -1) + (self.frame.width / 2, self.frame.height / 2))

    def _bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of a little more than the frame shows, with longitudes around `lon`."""
        half_km = np.array([self.frame.width, self.frame.height]) * self.km_per_pt * 0.51
        low, high = self._middle_km - half_km, self._middle_km + half_km
        if not self._proj:
            (west, south), (east, north) = low / KM_PER_DEG, high / KM_PER_DEG
            return max(west, self.lon - 180), max(south, -90), min(east, self.lon + 180), min(north, 90)
        xs, ys = _rim(*low, *high).T
        lons, lats = self._proj(xs, ys, inverse=True)
        lons, lats = (lons[np.isfinite(lons)] - self.lon + 180) % 360 - 180, lats[np.isfinite(lats)]
        for pole in (-90, 90):
            at = self._km(np.array([[self.lon, pole]]))
            if ((low <= at) & (at <= high)).all():
                lons, lats = np.array([-180, 180]), np.append(lats, pole)
        return self.lon + lons.min(), lats.min(), self.lon + lons.max(), lats.max()


def outline_of(polygons: Any) -> Any:
    """Their boundaries, less the edges that only the cut at 180° or a pole gave them."""
    rings = shapely.get_rings(shapely.get_parts(polygons))
    return shapely.multilinestrings(
        shapely.get_parts(shapely.clip_by_rect(rings, -180 + 1e-9, -89.999, 180 - 1e-9, 89.999))
    )


def _rim(left: float, bottom: float, right: float, top: float) -> Floats:
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])
    return np.linspace(corners[:-1], corners[1:], 101).reshape(-1, 2)
