"""Warnings about stations that were read but look wrong: far from the rest, or listed twice."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from scipy.spatial import KDTree

from locator.network import COINCIDENT_KM

from .datums import Points
from .errors import excerpt
from .results import Report

_EARTH_RADIUS_KM = 6371.0
_NEVER_FAR_KM = 100
_FAR_FACTOR = 4
# So many stations together are another network, not a slip.
_COMPANY = 4


def warn_of_oddities(
    points: Points, names: Sequence[str], groups: Sequence[str], rows: Sequence[int], report: Report
) -> None:
    """A name may come again in another group: every LMA has a station A."""
    lons, lats = np.radians(points).T
    xyz = _EARTH_RADIUS_KM * np.column_stack([np.cos(lats) * np.cos(lons), np.cos(lats) * np.sin(lons), np.sin(lats)])
    # A tree of distinct places, since thousands of equal points would make every query a scan.
    places, first_at, place_of = np.unique(xyz.round(6), axis=0, return_index=True, return_inverse=True)
    tree = KDTree(places)
    for index, distance_km in _far(xyz, tree):
        message = _(
            "%(name)s at %(lat)s, %(lon)s is %(distance)s km from the middle of the others. "
            "Check its coordinates and their signs."
        )
        lon, lat = points[index]
        values = {"name": excerpt(names[index]), "lat": f"{lat:g}", "lon": f"{lon:g}"}
        report.warn(rows[index], "outlier", message % (values | {"distance": f"{distance_km:,.0f}"}))

    _gaps, neighbours = tree.query(places, k=[2], distance_upper_bound=COINCIDENT_KM)
    earliest = np.minimum(first_at, np.append(first_at, len(xyz))[neighbours[:, 0]])[place_of.ravel()].tolist()
    named: dict[tuple[str, str], int] = {}
    same_place = _("%(name)s is at the same place as %(other)s in row %(row)d. An evaluation takes only one of them.")
    same_name = _("the name %(name)s is also used in row %(row)d.")
    for index, name in enumerate(names):
        namesake, twin = named.setdefault((name, groups[index]), index), earliest[index]
        if twin != index:
            twins = {"name": excerpt(name), "other": excerpt(names[twin]), "row": rows[twin]}
            report.warn(rows[index], "duplicate", same_place % twins)
        elif namesake != index and name:
            report.warn(rows[index], "duplicate_name", same_name % {"name": excerpt(name), "row": rows[namesake]})


def _far(xyz: Points, tree: KDTree) -> list[tuple[int, float]]:
    if len(xyz) < 3:
        return []
    chords_km = np.linalg.norm(xyz - np.median(xyz, axis=0), axis=1)
    factor = _FAR_FACTOR if len(xyz) > 3 else 3 * _FAR_FACTOR
    limit_km = max(_NEVER_FAR_KM, factor * float(np.percentile(chords_km, 75, method="lower")))
    far = np.flatnonzero(chords_km > limit_km)
    if far.size:
        gaps_km, _found = tree.query(xyz[far], k=[_COMPANY])
        far = far[gaps_km[:, 0] > np.maximum(limit_km / 4, chords_km[far] / 8)]
    distances_km = 2 * _EARTH_RADIUS_KM * np.arcsin(np.minimum(chords_km[far] / (2 * _EARTH_RADIUS_KM), 1))
    return list(zip(far.tolist(), distances_km.tolist(), strict=True))
