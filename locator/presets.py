"""The layouts and published radii of Zhang, Meng, Lü, Yao and Zhang (2009), Tables 1 to 3.

Names are gettext templates.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from locator.earth import offsets_km
from locator.inputs.grid import Grid
from locator.inputs.network import Network, Station, check_position
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Detection, Settings, Vhf
from locator.messages import gettext_noop
from locator.shapes import place_offsets, place_ring

PAPER_CENTRE = (39.0, 116.0)
PAPER_GRID = Grid(35.5, 42.5, 112.5, 119.5, 0.05)


@dataclass(frozen=True)
class Preset:
    """`published_km` maps a threshold to the paper's equivalent radius.

    Where `shape_inferred`, the paper gives no coordinates, only the stations' distance from the centre.
    """

    name: str
    source: str
    network: Network
    published_km: Mapping[float, float]
    shape_inferred: bool = False
    grid: Grid = PAPER_GRID

    def moved_to(self, lat: float, lon: float) -> "Preset":
        """The same distances around another centre. The published radii belong to the paper's place and grid."""
        check_position(lat, lon)
        if (lat, lon) == PAPER_CENTRE:
            return self
        network = Network(place_offsets((lat, lon), offsets_km(PAPER_CENTRE, self.network.lats, self.network.lons)))
        return Preset(self.name, self.source, network, {}, self.shape_inferred, Grid.around(network))


@dataclass(frozen=True)
class Figure:
    name: str
    layouts: Sequence[str]


@dataclass(frozen=True)
class StartingPoint:
    name: str
    settings: Settings


def _listed(*places: tuple[float, float]) -> Network:
    return Network([Station(f"S{number}", *place) for number, place in enumerate(places, start=1)])


def _ring(*azimuths_deg: float, centre: bool) -> Network:
    return Network(place_ring(PAPER_CENTRE, 100 * math.sqrt(2), list(azimuths_deg), centre))


_TABLE_2, _TABLE_3 = gettext_noop("Table 2"), gettext_noop("Table 3")
_CORNERS = ((39.9, 114.8), (39.9, 117.2), (38.1, 117.1), (38.1, 114.9))
_SIDES = ((39.0, 117.2), (39.0, 114.8))

PRESETS = {
    "triangle4": Preset(
        gettext_noop("Triangle and centre, 4 stations"),
        _TABLE_2,
        _listed(PAPER_CENTRE, (39.9, 116.0), (38.1, 117.1), (38.1, 114.9)),
        {1: 127.73, 5: 259.66},
    ),
    "rectangle5": Preset(
        gettext_noop("Rectangle and centre, 5 stations"),
        _TABLE_2,
        _listed(PAPER_CENTRE, *_CORNERS),
        {1: 154.36, 5: 371.21},
    ),
    "rectangle7": Preset(
        gettext_noop("Rectangle, 7 stations"),
        _TABLE_2,
        _listed(PAPER_CENTRE, *_CORNERS, *_SIDES),
        {1: 168.03, 5: 374.27},
    ),
    "rectangle9": Preset(
        gettext_noop("Rectangle, 9 stations"),
        _TABLE_2,
        _listed(PAPER_CENTRE, *_CORNERS, *_SIDES, (39.9, 116.0), (38.1, 116.0)),
        {1: 179.86, 5: 387.14},
    ),
    "rectangle4": Preset(gettext_noop("Rectangle, 4 stations"), _TABLE_3, _listed(*_CORNERS), {1: 0, 5: 321.10}),
    "diamond4": Preset(
        gettext_noop("Diamond, 4 stations"), _TABLE_3, _ring(0, 90, 180, 270, centre=False), {1: 2.77, 5: 301.63}
    ),
    "equilateral4": Preset(
        gettext_noop("Equilateral triangle and centre, 4 stations"),
        _TABLE_3,
        _ring(0, 120, 240, centre=True),
        {1: 148.64, 5: 290.37},
        shape_inferred=True,
    ),
    "diamond5": Preset(
        gettext_noop("Diamond and centre, 5 stations"),
        _TABLE_3,
        _ring(0, 90, 180, 270, centre=True),
        {1: 154.13, 5: 354.53},
    ),
    "star5": Preset(
        gettext_noop("Star, 5 stations"),
        _TABLE_3,
        _ring(*range(0, 360, 72), centre=False),
        {1: 91.31, 5: 337.94},
        shape_inferred=True,
    ),
    "triangle5": Preset(
        gettext_noop("Triangle and centre, 5 stations"),
        _TABLE_3,
        _ring(0, 135, 180, 225, centre=True),
        {1: 156.45, 5: 313.49},
        shape_inferred=True,
    ),
    "polygon7": Preset(
        gettext_noop("Hexagon and centre, 7 stations"),
        _TABLE_3,
        _ring(*range(30, 360, 60), centre=True),
        {1: 178.25, 5: 389.05},
        shape_inferred=True,
    ),
    "polygon9": Preset(
        gettext_noop("Octagon and centre, 9 stations"),
        _TABLE_3,
        _ring(*range(0, 360, 45), centre=True),
        {1: 198.51, 5: 389.63},
    ),
}

FIGURES = {
    "figure2": Figure(
        gettext_noop("Figure 2: the number of stations"), ("triangle4", "rectangle5", "rectangle7", "rectangle9")
    ),
    "figure3": Figure(
        gettext_noop("Figure 3: four shapes of five stations"), ("rectangle5", "diamond5", "star5", "triangle5")
    ),
    "figure5": Figure(gettext_noop("Figure 5: blind axes and their cure"), ("rectangle4", "rectangle5")),
}

STARTING_POINTS = {
    "paper": StartingPoint(gettext_noop("Paper (2009)"), Settings()),
    # The China Meteorological Administration's figures for its ADTD sensors.
    "operational": StartingPoint(
        gettext_noop("Operational network"), Settings(method="weighted", bearing_error_deg=0.5, range_km=300)
    ),
    "mapping_array": StartingPoint(
        gettext_noop("Mapping array"),
        Settings(
            method="weighted",
            timing_error_us=0.05,
            min_stations=6,
            source_altitude_km=7,
            vhf=Vhf(),
            thresholds_km=(0.05, 0.2),
        ),
    ),
    # The same sensors, but they miss weak strokes and are sometimes down. Both are assumed until an audit fits them.
    "real": StartingPoint(
        gettext_noop("Real network"),
        Settings(
            method="weighted",
            bearing_error_deg=0.5,
            range_km=300,
            detection=Detection(),
            availability=0.95,
            error_measure="median",
            thresholds_km=(0.5,),
        ),
    ),
}


def preset_of(scenario: Scenario) -> Preset | None:
    """The paper's layout that a scenario repeats. Published radii hold only for its stations, grid and settings."""
    usual = Settings()
    same_radii = ("trials", "seed", "thresholds_km", "min_district_fraction", "key_places", "region_name")
    settings = replace(scenario.settings, **{name: getattr(usual, name) for name in same_radii})
    if scenario.grid != PAPER_GRID or scenario.terrain or settings != usual:
        return None
    return next((one for one in PRESETS.values() if _unnamed(one.network) == _unnamed(scenario.network)), None)


def _unnamed(network: Network) -> set[Station]:
    return {replace(station, name="") for station in network}
