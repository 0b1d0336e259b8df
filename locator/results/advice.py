"""Warnings about an error map, in a planner's words."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from locator.earth import offsets_km
from locator.ground import fitness
from locator.ground.paths import antenna_altitudes_m
from locator.inputs.grid import Grid
from locator.inputs.network import Network
from locator.inputs.outliers import on_sphere_km, outliers
from locator.inputs.scenario import Scenario, bearing_offset_deg, has_bearings
from locator.kernels.model import Singles
from locator.messages import Message, gettext_noop
from locator.results.blind_zones import blind_zone
from locator.results.coverage import Coverage
from locator.results.widening import over_smooth_earth, widened

PLANE_LIMIT_KM = 1500
NARROW_WIDTH_RATIO = 0.1
FEW_CELLS = 30
FEW_STROKES = 1000
MOST_FAR_STATIONS = 3
# A vertical error like this is no longer small beside a source's height over the stations' plane.
POOR_HEIGHT_KM = 1.0

# Stored results keep a code and its params, so a sentence may be reworded but must not need new params.
TEMPLATES = fitness.TEMPLATES | {
    "clipped": gettext_noop(
        "The area under %(threshold_km)s km reaches the edge of the grid, so the true area is larger than the figure "
        "shown. A grid over latitudes %(south)s to %(north)s and longitudes %(west)s to %(east)s would hold it."
    ),
    "few_cells": gettext_noop(
        "The area under %(threshold_km)s km rests on only %(cells)s grid cell(s), too few to measure it well. "
        "Use a finer grid before quoting it."
    ),
    "blind_zone": gettext_noop(
        "The network has blind zones between its stations: over about %(area_km2)s km², such as at %(lat)s, %(lon)s, "
        "strokes are located badly or not at all. A station there, or a less symmetric layout, usually cures this."
    ),
    "nothing_located": gettext_noop(
        "Nothing on this grid can be located. Check that the grid lies over the network, and that enough stations "
        "are within range."
    ),
    "source_under_ground": gettext_noop(
        "Nothing can be located: the sources are at %(altitude_km)s km above sea level, and the stations stand at "
        "about %(ground_km)s km. Raise the source altitude well above the ground."
    ),
    "key_places_beyond_grid": gettext_noop(
        "%(count)s key place(s), such as %(name)s, reach outside the grid and are counted as not covered. "
        "Widen the grid to hold them."
    ),
    "far_station": gettext_noop(
        "Station %(name)s is %(distance_km)s km from the middle of the others. Check its coordinates: a slip there "
        "can make the network look far better than it is."
    ),
    "close_stations": gettext_noop(
        "Stations %(first)s and %(second)s are only %(distance_km)s km apart, so they act almost as one. "
        "Moving one elsewhere would add more."
    ),
    "nearly_collinear": gettext_noop(
        "The stations lie nearly in a line. Strokes along it are located badly, and one side can be mistaken for the "
        "other. Add a station well off the line."
    ),
    "far_from_centre": gettext_noop(
        "The grid reaches %(distance_km)s km from the network's centre. The linear method works on a flat map, which "
        "distorts beyond 1,500 km; use the weighted or bound method for figures that far out."
    ),
    "threshold_unused": gettext_noop(
        "Some stations have a current threshold, but detection is off, so the thresholds have no effect."
    ),
    "vhf_threshold_unused": gettext_noop(
        "Some stations have a VHF threshold, but the VHF model is off, so the thresholds have no effect."
    ),
    "bearing_offset_unused": gettext_noop(
        "Some stations have a bearing offset but no bearing error, so they measure no bearings and it has no effect."
    ),
    "conductivity_unused": gettext_noop(
        "Signals from sources aloft do not run along the ground, so its conductivity has no effect."
    ),
    "height_uncertain": gettext_noop(
        "The height is barely determined over %(percent)s%% of the located area, the nearest of it %(distance_km)s km "
        "from the network's centre: the vertical error there is over 1 km. A source and its mirror image merge, so "
        "even that figure is rough. A limit on the vertical error keeps such cells out of the coverage."
    ),
    "region_unlocated": gettext_noop(
        "Nothing can be located in %(percent)s%% of the region. Too few stations hear those parts, or their layout "
        "is blind there."
    ),
    "region_beyond_grid": gettext_noop(
        "%(percent)s%% of the region lies outside the grid and is counted as not covered. Widen the grid to hold it."
    ),
    "districts_beyond_region": gettext_noop(
        "Districts that reach beyond the region: %(count)s, such as %(name)s. Each is measured whole, so their "
        "shares do not add up to the region's."
    ),
    "districts_beyond_grid": gettext_noop(
        "Districts that reach beyond the grid: %(count)s, such as %(name)s. What lies outside it is counted as not "
        "covered, so their shares are too low. Widen the grid to hold them."
    ),
    "catalogue_undercounts": gettext_noop(
        "The share of strokes is modelled, not measured: it counts the recorded strokes in places that the model "
        "covers. A catalogue shows where the old network found strokes, so it undercounts that network's gaps. "
        "Read the share of strokes together with the share of area."
    ),
    "no_strokes": gettext_noop(
        "None of the catalogue's strokes lies in the region, so there is no share of strokes. "
        "Check that the catalogue is of this place."
    ),
    "few_strokes": gettext_noop(
        "The share of strokes rests on only %(count)s strokes. Use a catalogue of whole seasons before quoting it."
    ),
    "strokes_beyond_grid": gettext_noop(
        "%(percent)s%% of the strokes lie outside the grid and are counted as not covered. "
        "Set a region to count only its strokes, or widen the grid."
    ),
}


@dataclass(frozen=True)
class Advice:
    """`params` fill the sentence; `details` are for a program, such as the `grid` that would cure a clipped area."""

    code: str
    params: Mapping[str, str] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def message(self) -> Message:
        return message_of(self.code, self.params)

    def __str__(self) -> str:
        return str(self.message)


class Mapped(Protocol):
    """What the warnings need of an error map."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def grid(self) -> Grid: ...
    @property
    def error_km(self) -> Singles: ...
    @property
    def layers(self) -> Mapping[str, Singles]: ...
    @property
    def chosen_sites(self) -> int: ...
    def covered(self, threshold_km: float) -> NDArray[np.bool_]: ...
    def coverage(self, threshold_km: float) -> Coverage: ...
    def region_fraction(self, cells: NDArray[np.bool_]) -> float | None: ...


def message_of(code: str, params: Mapping[str, Any]) -> Message:
    return Message(TEMPLATES[code], params)


def advise(error_map: Mapped) -> list[Advice]:
    on_map = [*_on_areas(error_map), *_on_blind_zones(error_map), *_on_heights(error_map), *_on_region(error_map)]
    return [
        *_on_far_stations(error_map.scenario.network, error_map.chosen_sites),
        *_on_terrain(error_map),
        *on_map,
        *_on_key_places(error_map.scenario),
        *_on_districts(error_map.scenario),
        *_on_layout(error_map.scenario),
        *_on_catalogue(error_map.scenario),
    ]


def _on_far_stations(network: Network, chosen_sites: int) -> Iterator[Advice]:
    found = [far for far in outliers(on_sphere_km(network.lats, network.lons)) if far[0] < len(network) - chosen_sites]
    for index, distance_km in sorted(found, key=lambda far: -far[1])[:MOST_FAR_STATIONS]:
        params = {"name": network.label_of(index), "distance_km": _rounded(distance_km)}
        yield Advice("far_station", params, {"index": index, "distance_km": distance_km})


def _on_terrain(error_map: Mapped) -> Iterator[Advice]:
    scenario = error_map.scenario
    if scenario.terrain:
        counted = np.isfinite(error_map.error_km)
        if scenario.region:
            counted &= scenario.region.cell_areas_km2(scenario.grid) > 0
        yield from (Advice(code, params) for code, params in fitness.shortcomings(scenario, counted))


def _on_areas(error_map: Mapped) -> Iterator[Advice]:
    if np.isnan(error_map.error_km).all():
        yield _under_ground(error_map.scenario) or Advice("nothing_located")
    # A plan for districts asks about them, and its grid is not meant to hold the ground beyond.
    region_alone = error_map.scenario.region and error_map.scenario.region.districts is not None
    for threshold_km in error_map.scenario.settings.thresholds_km:
        label, cells = {"threshold_km": f"{threshold_km:g}"}, int(error_map.covered(threshold_km).sum())
        if error_map.coverage(threshold_km).clipped and not region_alone:
            grid = asdict(widened(over_smooth_earth(error_map.scenario), threshold_km))
            sides = {side: f"{grid[side]:g}°" for side in ("south", "north", "west", "east")}
            yield Advice("clipped", label | sides, {"threshold_km": threshold_km, "grid": grid})
        elif 0 < cells < FEW_CELLS:
            yield Advice("few_cells", label | {"cells": str(cells)}, {"threshold_km": threshold_km})


def _under_ground(scenario: Scenario) -> Advice | None:
    """Where the sources are no higher than most of the antennas."""
    if (altitude_km := scenario.settings.source_altitude_km) is None:
        return None
    ground_km = float(np.median(antenna_altitudes_m(scenario.terrain, scenario.network))) / 1000
    if altitude_km > ground_km:
        return None
    return Advice("source_under_ground", {"altitude_km": f"{altitude_km:g}", "ground_km": f"{ground_km:.2g}"})


def _on_blind_zones(error_map: Mapped) -> Iterator[Advice]:
    if zone := blind_zone(error_map.scenario, error_map.error_km):
        params = {"area_km2": _rounded(zone.area_km2), "lat": f"{zone.lat:g}°", "lon": f"{zone.lon:g}°"}
        yield Advice("blind_zone", params, zone._asdict())


def _on_heights(error_map: Mapped) -> Iterator[Advice]:
    scenario, grid = error_map.scenario, error_map.grid
    if not scenario.settings.aloft:
        return
    errors = error_map.layers["vertical_error_km"]
    areas_km2 = scenario.region.cell_areas_km2(grid) if scenario.region else grid.cell_areas_km2
    areas_km2 = np.where(np.isfinite(errors), areas_km2, 0)
    rows, columns = np.nonzero((errors > POOR_HEIGHT_KM) & (areas_km2 > 0))
    if rows.size:
        share = float(areas_km2[rows, columns].sum() / areas_km2.sum())
        some = slice(None, None, rows.size // 20_000 + 1)
        offsets = offsets_km(scenario.network.centre, grid.lats[rows[some]], grid.lons[columns[some]])
        distance_km = float(np.hypot(*offsets.T).min())
        params = {"percent": _rounded(100 * share), "distance_km": f"{distance_km:,.0f}"}
        yield Advice("height_uncertain", params, {"fraction": share, "distance_km": distance_km})


def _on_region(error_map: Mapped) -> Iterator[Advice]:
    unlocated = error_map.region_fraction(np.isnan(error_map.error_km))
    on_grid = error_map.region_fraction(np.ones(error_map.grid.shape, bool))
    if unlocated and not _under_ground(error_map.scenario):
        yield Advice("region_unlocated", {"percent": _rounded(100 * unlocated)}, {"fraction": unlocated})
    if on_grid is not None and on_grid < 1 - 1e-6:
        details = {"fraction": 1 - on_grid, "grid": asdict(widened(error_map.scenario, None))}
        yield Advice("region_beyond_grid", {"percent": _rounded(100 * (1 - on_grid))}, details)


def _on_districts(scenario: Scenario) -> Iterator[Advice]:
    strays = scenario.region.stray_districts if scenario.region else ()
    if strays:
        yield Advice("districts_beyond_region", {"count": str(len(strays)), "name": strays[0].name})
    if beyond := [one.name for one in strays if one.area.area_beyond_km2(scenario.grid)]:
        params = {"count": str(len(beyond)), "name": beyond[0]}
        yield Advice("districts_beyond_grid", params, {"grid": asdict(widened(scenario, None))})


def _on_key_places(scenario: Scenario) -> Iterator[Advice]:
    if beyond := [place.name for place in scenario.settings.key_places or () if not place.cells(scenario.grid)[1]]:
        params = {"count": str(len(beyond)), "name": beyond[0]}
        yield Advice("key_places_beyond_grid", params, {"grid": asdict(widened(scenario, None))})


def _on_catalogue(scenario: Scenario) -> Iterator[Advice]:
    if scenario.catalogue is None:
        return
    strokes = scenario.catalogue.on(scenario.grid, scenario.region)
    if not strokes.total:
        yield Advice("no_strokes")
        return
    if beyond := 1 - int(strokes.counts.sum()) / strokes.total:
        yield Advice("strokes_beyond_grid", {"percent": _rounded(100 * beyond)}, {"fraction": beyond})
    if strokes.total < FEW_STROKES:
        yield Advice("few_strokes", {"count": f"{strokes.total:,}"}, {"count": strokes.total})
    yield Advice("catalogue_undercounts")


def _on_layout(scenario: Scenario) -> Iterator[Advice]:
    network, grid, settings = scenario.network, scenario.grid, scenario.settings
    first, second, gap_km = network.closest_pair()
    # Close means a small part of the spacing that this many stations could have.
    if gap_km < min(5, 0.1 * network.radius_km / np.sqrt(len(network))):
        params = {"first": first, "second": second, "distance_km": _rounded(gap_km)}
        yield Advice("close_stations", params, {"distance_km": gap_km})
    if network.width_ratio < NARROW_WIDTH_RATIO and (len(network) > 2 or not has_bearings(network, settings)):
        yield Advice("nearly_collinear")
    if settings.detection is None and any(station.threshold_ka for station in network):
        yield Advice("threshold_unused")
    if settings.vhf is None and any(station.threshold_dbm is not None for station in network):
        yield Advice("vhf_threshold_unused")
    if any(one.bearing_offset_deg and not bearing_offset_deg(one, settings) for one in network):
        yield Advice("bearing_offset_unused")
    if settings.aloft and settings.conductivity_s_per_m:
        yield Advice("conductivity_unused")
    if settings.method == "linear":
        lats, lons = np.meshgrid(
            np.linspace(grid.south, min(grid.lats[-1], 90), 9), np.linspace(grid.west, grid.lons[-1], 9)
        )
        reach_km = np.hypot(*offsets_km(network.centre, lats.ravel(), lons.ravel()).T).max()
        if reach_km > PLANE_LIMIT_KM:
            yield Advice("far_from_centre", {"distance_km": f"{reach_km:,.0f}"})


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else np.format_float_positional(value, 2, fractional=False, trim="-")
