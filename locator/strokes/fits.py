"""How well positions explain their strokes' pulses, on exact WGS-84 geodesics, or straight rays aloft."""

from typing import NamedTuple

import numpy as np

from locator.earth import GEOD, Floats
from locator.kernels.geodesy import EAST, NORTH, POSITION, UP, frames_at
from locator.kernels.model import BEARING_RAD, RANGE_KM, TIMING_KM, Indices
from locator.kernels.sweep import MEDIAN_RADIUS
from locator.strokes.kernels.arrays import GATE_CHI2, Flags, Proposals, Recording
from locator.strokes.proposals import owners
from locator.strokes.recording import raised


class Fits(NamedTuple):
    """A row for each stroke, and from `offsets_km` on a row for each of their pulses."""

    lats: Floats
    lons: Floats
    altitudes_km: Floats
    times_ns: Indices
    chi2: Floats
    covariances_km2: Floats  # east and north, 2 × 2
    vertical_errors_km: Floats  # one standard deviation; it means nothing on the ground
    nearest_km: Floats
    farthest_km: Floats
    in_range: Flags
    offsets_km: Floats  # of the station, in the azimuthal equidistant plane around the stroke
    paths_km: Floats
    slopes: Floats  # by how much the path to the station shortens for a km's move of the stroke along each axis
    time_misses_km: Floats
    bearing_misses_rad: Floats


def fit_at(recording: Recording, strokes: Proposals, lats: Floats, lons: Floats, altitudes_km: Floats) -> Fits:
    """The best time for each position, the residuals, and the weighted solver's covariance there."""
    owner, firsts, stations = owners(strokes), strokes.starts[:-1], recording.stations[strokes.pulses]
    frames, sensors = recording.frames, recording.sensors[stations]
    station_lats = np.degrees(np.arctan2(frames[:, UP, 2], frames[:, NORTH, 2]))[stations]
    station_lons = np.degrees(np.arctan2(-frames[:, EAST, 0], frames[:, EAST, 1]))[stations]
    outward, back, metres = GEOD.inv(lons[owner], lats[owner], station_lons, station_lats)
    distances_km = level_km = metres / 1000
    directions = np.column_stack([np.sin(np.radians(outward)), np.cos(np.radians(outward))])
    # On a station its distance has no gradient.
    slopes = directions * (distances_km > 1e-3)[:, None]
    if recording.aloft:
        sources = raised(frames_at(lats, lons), altitudes_km)[owner]
        rays_km = np.einsum("pij,pj->pi", sources[:, EAST:], frames[stations, POSITION] - sources[:, POSITION])
        distances_km = np.linalg.norm(rays_km, axis=1)
        slopes = rays_km / np.maximum(distances_km, 1e-6)[:, None]

    weights = sensors[:, TIMING_KM] ** -2
    shares = weights / np.add.reduceat(weights, firsts)[owner]
    first_ns = recording.times_ns[strokes.pulses[firsts]]
    starts_km = (recording.times_ns[strokes.pulses] - first_ns[owner]) * recording.km_per_ns - distances_km
    start_km = np.add.reduceat(shares * starts_km, firsts)
    time_misses_km = starts_km - start_km[owner]
    bearing_misses_rad = (recording.bearings_rad[strokes.pulses] - np.radians(back) + np.pi) % (2 * np.pi) - np.pi
    turns = np.where(strokes.steered, bearing_misses_rad / sensors[:, BEARING_RAD], 0)

    pulls = slopes - np.add.reduceat(shares[:, None] * slopes, firsts)[owner]
    sideways = directions[:, ::-1] * [1, -1]
    side_weights = strokes.steered / (sensors[:, BEARING_RAD] * np.maximum(level_km, 1e-3)) ** 2
    information = outer_sums(pulls * weights[:, None], pulls, firsts)
    information[:, :2, :2] += outer_sums(sideways * side_weights[:, None], sideways, firsts)
    values, vectors = np.linalg.eigh(information)
    covariances_km2 = vectors / np.maximum(values, 1e-10)[:, None, :] @ vectors.mT
    return Fits(
        lats=lats,
        lons=lons,
        altitudes_km=altitudes_km,
        times_ns=first_ns + np.rint(start_km / recording.km_per_ns).astype(np.int64),
        chi2=np.add.reduceat(weights * time_misses_km**2 + turns**2, firsts),
        covariances_km2=covariances_km2[:, :2, :2],
        vertical_errors_km=np.sqrt(covariances_km2[:, -1, -1]),
        nearest_km=np.minimum.reduceat(distances_km, firsts),
        farthest_km=np.maximum.reduceat(distances_km, firsts),
        in_range=np.logical_and.reduceat(distances_km <= sensors[:, RANGE_KM], firsts),
        offsets_km=directions * level_km[:, None],
        paths_km=distances_km,
        slopes=slopes,
        time_misses_km=time_misses_km,
        bearing_misses_rad=bearing_misses_rad,
    )


def proposed_places(strokes: Proposals) -> tuple[Floats, Floats, Floats]:
    """Latitudes, longitudes and altitudes, as the search left them."""
    x, y, z = strokes.ups.T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x)), strokes.altitudes_km


def most_chi2(spares: Indices) -> Floats:
    """Above this a fit is poor: the stated errors would almost never give it."""
    return np.asarray(GATE_CHI2 + spares + 10 * np.sqrt(spares))


def outer_sums(left: Floats, right: Floats, firsts: Indices) -> Floats:
    """For each run of rows, the sum of their outer products."""
    return np.add.reduceat(left[:, :, None] * right[:, None, :], firsts)


def ellipses(covariances_km2: Floats) -> Floats:
    """Rows of the 50 % ellipse's semi-major and semi-minor axes in km, and the major's azimuth in degrees."""
    values, vectors = np.linalg.eigh(covariances_km2)
    axes_km = MEDIAN_RADIUS * np.sqrt(np.maximum(values[:, ::-1], 0))
    return np.column_stack([axes_km, np.degrees(np.arctan2(vectors[:, 0, 1], vectors[:, 1, 1])) % 180])


def sigmas_apart(fits: Fits, one: Indices, other: Indices) -> Floats:
    """From some positions to others, in standard deviations of the first."""
    azimuth, _, metres = GEOD.inv(fits.lons[one], fits.lats[one], fits.lons[other], fits.lats[other])
    step_km = np.column_stack([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))]) * metres[:, None] / 1000
    information = np.linalg.pinv(fits.covariances_km2[one], hermitian=True)
    return np.asarray(np.sqrt(np.abs(np.einsum("ki,kij,kj->k", step_km, information, step_km))))
