"""A regular latitude/longitude grid anywhere on Earth."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from locator.earth import KM_PER_DEG, Floats, lon_span, wrap_lon, zone_area_km2
from locator.inputs.network import Network, check_position
from locator.inputs.parameters import PARAMETERS
from locator.messages import InputError, gettext_noop

CELLS_A_SIDE = 141
ROUND_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


class Bounded(Protocol):
    """An area, such as a `Region`, by its west, south, east and north."""

    @property
    def bounds(self) -> tuple[float, float, float, float]: ...


@dataclass(frozen=True)
class Grid:
    """Bounds are cell centres, both ends included. `east` below `west` crosses 180°.

    Where a span is no whole number of steps, the last cell is the one that holds the bound.
    """

    south: float
    north: float
    west: float
    east: float
    step_deg: float

    def __post_init__(self) -> None:
        for sides in ({"lat": "south", "lon": "west"}, {"lat": "north", "lon": "east"}):
            try:
                check_position(getattr(self, sides["lat"]), getattr(self, sides["lon"]))
            except InputError as error:
                field, message = f"grid.{sides[error.field]}", error.message
                raise InputError(field, error.code, message.template, **message.params) from None
        PARAMETERS["grid.step_deg"].check("grid.step_deg", self.step_deg)
        if self.north < self.south:
            raise InputError(
                "grid.north", "invalid", gettext_noop("The grid's north is below its south; exchange them.")
            )

    @classmethod
    def around(
        cls, network: Network, region: Bounded | None = None, *, range_km: float | None = None, aloft: bool = False
    ) -> "Grid":
        """About 141 cells a side over the network, its surroundings (no farther than `range_km`) and the region."""
        # The paper's grid reaches 1.75 network radii past its stations. A mapping array's clocks carry it farther.
        margin_km = max(1.75 * network.radius_km, min(5 * network.radius_km, 150) if aloft else 0)
        margin_km = min(margin_km, 1000, range_km or math.inf)
        margin = margin_km / KM_PER_DEG
        south, north = network.lats.min() - margin, network.lats.max() + margin
        lon_margins = margin / np.maximum(np.cos(np.radians(network.lats)), 1e-9)
        wests, easts = list(network.lons - lon_margins), list(network.lons + lon_margins)
        if region is not None:
            region_west, region_south, region_east, region_north = region.bounds
            south, north = min(south, region_south), max(north, region_north)
            wests, easts = [*wests, region_west], [*easts, region_east]
        west, east = lon_span(wests, easts) if max(-south, north) < 90 else (-180, 180)
        return cls.covering(float(south), float(north), west, east)

    @classmethod
    def covering(cls, south: float, north: float, west: float, east: float, step_deg: float | None = None) -> "Grid":
        """A grid on multiples of its step that holds the box, whose longitudes may pass ±180°."""
        south, north = max(south, -90), min(north, 90)
        step = step_deg or round_step(math.sqrt((north - south) * min(east - west, 360)) / (CELLS_A_SIDE - 1))

        def down(value: float) -> float:
            return round(math.floor(value / step + 1e-6) * step, 10) + 0.0

        pole = down(90)
        south, north, west, east = down(south), -down(-north) + 0.0, down(west), -down(-east) + 0.0
        if east - west + step >= 360:
            west, east = -180, 180
        return cls(
            min(max(south, -pole), pole),
            max(min(north, pole), -pole),
            round(wrap_lon(west), 10),
            round(wrap_lon(east), 10),
            step,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        step = self.step_deg
        width = self.east - self.west + (360 if self.east < self.west else 0)
        # No centre lies past the pole, and no meridian is counted twice.
        rows = min(round((self.north - self.south) / step), math.floor((90 - self.south) / step + 1e-6)) + 1
        return rows, min(round(width / step) + 1, math.floor(360 / step + 1e-6))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def lats(self) -> Floats:
        """From south to north."""
        return self.south + self.step_deg * np.arange(self.shape[0], dtype=float)

    @property
    def lons(self) -> Floats:
        """From west to east, always rising: across the antimeridian they pass 180°."""
        return self.west + self.step_deg * np.arange(self.shape[1], dtype=float)

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the outer cells' outer sides. East may pass 180°."""
        (rows, columns), step = self.shape, self.step_deg
        west, south = self.west - step / 2, self.south - step / 2
        return west, max(south, -90), west + columns * step, min(south + rows * step, 90)

    @property
    def cell_areas_km2(self) -> Floats:
        """The true area of a cell of each row, as (rows, 1)."""
        half = self.step_deg / 2
        return ((zone_area_km2(self.lats + half) - zone_area_km2(self.lats - half)) * self.step_deg)[:, None]

    def cell(self, lat: float, lon: float) -> tuple[int, int]:
        """Row and column of the cell that holds a point."""
        check_position(lat, wrap_lon(lon) if abs(lon) <= 540 else lon)
        (rows, columns), (west, south, east, north) = self.shape, self.edges
        slack = 1e-9
        along = (lon - west + slack) % 360
        if not south - slack <= lat <= north + slack or along > east - west + 2 * slack:
            raise InputError(
                "lon" if south <= lat <= north else "lat",
                "outside_grid",
                gettext_noop("%(lat)s, %(lon)s is outside the grid."),
                lat=f"{lat:.10g}",
                lon=f"{lon:.10g}",
            )
        row = min(max(round((lat - self.south) / self.step_deg), 0), rows - 1)
        return row, min(int(along / self.step_deg), columns - 1)

    def centre_of(self, row: int, column: int) -> tuple[float, float]:
        """Latitude, and longitude within ±180°."""
        lon = wrap_lon(round(self.west + column * self.step_deg, 10))
        return round(self.south + row * self.step_deg, 10), round(lon, 10)


def round_step(step_deg: float) -> float:
    """The nearest step that reads well."""
    limits = PARAMETERS["grid.step_deg"]
    step_deg = min(max(step_deg, limits.minimum), limits.maximum)
    decade = 10.0 ** math.floor(math.log10(step_deg))
    return round(decade * min(ROUND_STEPS, key=lambda step: abs(math.log(step * decade / step_deg))), 10)
