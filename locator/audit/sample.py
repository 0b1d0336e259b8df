"""The strokes that a fit works on: a part of a catalogue, in order of time, as the stations see them.

Every array here ends in an axis of strokes. One with two axes is (stations, strokes).
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from locator.earth import RADIUS_KM, Floats
from locator.inputs.catalogue import Catalogue, sensor_key
from locator.inputs.network import Network
from locator.messages import InputError, gettext_noop

Flags = NDArray[np.bool_]
Whole = NDArray[np.intp]

# Of stations × strokes. Time and memory follow it.
MOST_PAIRS = 1_000_000
SAMPLE_STROKES = (6000, 30_000)
# Where counts are capped, most of the sample is the weakest of this many times as many strokes.
WEAKEST_OF = 5
LEAST_STROKES = 200
FARTHEST_KM = 1500


@dataclass(frozen=True, eq=False)
class Sample:
    """`east` and `north` are the direction from the stroke to the station. What a file does not give is NaN or NaT.

    `reported` is None where sensors are only counted. `counts` includes sensors that match no station.
    """

    rows: Whole  # of the catalogue
    fair: Flags  # drawn at random, and not for being weak
    lats: Floats
    lons: Floats
    times: NDArray[np.datetime64]
    currents_ka: Floats
    axes_km: Floats  # semi-major and semi-minor
    counts: Whole
    reported: Flags | None
    distances_km: Floats
    east: Floats
    north: Floats

    def __len__(self) -> int:
        return len(self.lats)

    def __getitem__(self, strokes: Flags | Whole) -> "Sample":
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: one[..., strokes] for name, one in arrays.items() if one is not None})

    def spaced(self, pairs: int, among: Flags | None = None) -> Whole:
        """The numbers of some fair strokes, evenly spaced in time: about that many pairs with the stations."""
        numbers = np.flatnonzero(self.fair if among is None else self.fair & among)
        most = max(pairs // len(self.distances_km), SAMPLE_STROKES[0] // 4)
        return numbers[np.linspace(0, len(numbers) - 1, min(most, len(numbers))).astype(np.intp)]


def match_sensors(network: Network, catalogue: Catalogue) -> list[int | None]:
    """For each of the catalogue's sensors, the station that has its name or number."""
    stations: dict[str, int] = {}
    for index, station in enumerate(network):
        stations.setdefault(sensor_key(station.name), index)
    return [stations.get(sensor_key(name)) for name in catalogue.sensor_names]


def draw_sample(network: Network, catalogue: Catalogue, by_name: bool, rng: np.random.Generator) -> Sample:
    assert catalogue.currents_ka is not None
    assert catalogue.sensor_counts is not None
    usable = np.flatnonzero((np.abs(catalogue.currents_ka) > 0) & (catalogue.sensor_counts >= 2))
    usable = usable[_near(network, catalogue.lats[usable], catalogue.lons[usable])]
    if len(usable) < LEAST_STROKES:
        message = gettext_noop(
            "A fit needs at least %(least)s strokes that have a current and two or more sensors, within %(km)s km of "
            "the stations. This catalogue has %(count)s. Check that it is this network's, or add more days."
        )
        raise InputError("catalogue", "too_few", message, least=LEAST_STROKES, km=f"{FARTHEST_KM:,}", count=len(usable))
    size = min(len(usable), int(np.clip(MOST_PAIRS // len(network), *SAMPLE_STROKES)))
    rows, fair = rng.permutation(usable)[: WEAKEST_OF * size], np.ones(size, bool)
    if catalogue.sensor_count_cap and len(rows) > size:
        # A strong stroke's count is the cap, whatever the stations do. The fit of counts is not biased by the choice.
        fair[size // 4 :] = False
        rest = rows[size // 4 :]
        rows = np.append(rows[: size // 4], rest[np.argsort(np.abs(catalogue.currents_ka[rest]), kind="stable")])
    rows = rows[:size]
    times = np.full(size, np.datetime64("NaT", "ns")) if catalogue.times is None else catalogue.times[rows]
    order = np.argsort(times, kind="stable")
    rows, reported = rows[order], None
    if by_name:
        reported = np.zeros((len(network), size), bool)
        for station, column in zip(match_sensors(network, catalogue), catalogue.reported(rows).T, strict=True):
            if station is not None:
                reported[station] |= column
    axes = [
        np.full(size, np.nan) if one is None else one[rows]
        for one in (catalogue.semi_major_km, catalogue.semi_minor_km)
    ]
    lats, lons = catalogue.lats[rows], catalogue.lons[rows]
    currents_ka, counts = (
        np.abs(catalogue.currents_ka[rows]).astype(float),
        catalogue.sensor_counts[rows].astype(np.intp),
    )
    return Sample(
        rows,
        fair[order],
        lats,
        lons,
        times[order],
        currents_ka,
        np.array(axes, float),
        counts,
        reported,
        *_paths(network, lats, lons),
    )


def _up(lats: Floats, lons: Floats) -> Floats:
    lat, lon = np.radians(lats), np.radians(lons)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _near(network: Network, lats: Floats, lons: Floats) -> Flags:
    cosines = _up(np.array(network.centre[0]), np.array(network.centre[1])) @ _up(lats, lons)
    return np.asarray(cosines >= np.cos(min((network.radius_km + FARTHEST_KM) / RADIUS_KM, np.pi)))


def _paths(network: Network, lats: Floats, lons: Floats) -> tuple[Floats, Floats, Floats]:
    """Distances and directions on a sphere, which is within 0.6 % and so far finer than any fit."""
    stations = _up(network.lats, network.lons).T
    east, north = stations @ _up(0 * lats, lons + 90), stations @ _up(lats + 90, lons)
    sines = np.maximum(np.hypot(east, north), 1e-6)
    return RADIUS_KM * np.arctan2(sines, stations @ _up(lats, lons)), east / sines, north / sines
