"""Warnings about stations that were read but look wrong: far from the rest, or listed twice."""

from collections.abc import Sequence

import numpy as np
import scipy
from django.utils.translation import gettext as _

from locator.inputs.network import COINCIDENT_KM
from locator.inputs.outliers import on_sphere_km, outliers

from ..diagnostics import Diagnostics, excerpt
from .datums import Points


def warn_of_oddities(
    points: Points, names: Sequence[str], groups: Sequence[str], rows: Sequence[int], diagnostics: Diagnostics
) -> None:
    """A name may come again in another group: every LMA has a station A."""
    lons, lats = points.T
    xyz = on_sphere_km(lats, lons)
    # A tree of distinct places, since thousands of equal points would make every query a scan.
    places, first_at, place_of = np.unique(xyz.round(6), axis=0, return_index=True, return_inverse=True)
    tree = scipy.spatial.KDTree(places)
    for index, distance_km in outliers(xyz):
        message = _(
            "%(name)s at %(lat)s, %(lon)s is %(distance)s km from the middle of the others. "
            "Check its coordinates and their signs."
        )
        lon, lat = points[index]
        values = {"name": excerpt(names[index]), "lat": f"{lat:g}", "lon": f"{lon:g}"}
        diagnostics.warn(rows[index], "outlier", message % (values | {"distance": f"{distance_km:,.0f}"}))

    _gaps, neighbours = tree.query(places, k=[2], distance_upper_bound=COINCIDENT_KM)
    earliest = np.minimum(first_at, np.append(first_at, len(xyz))[neighbours[:, 0]])[place_of.ravel()].tolist()
    named: dict[tuple[str, str], int] = {}
    same_place = _(
        "%(name)s is at the same place as %(other)s in row %(row)d. Move or remove one, or a map is refused."
    )
    same_name = _("the name %(name)s is also used in row %(row)d.")
    for index, name in enumerate(names):
        namesake, twin = named.setdefault((name, groups[index]), index), earliest[index]
        if twin != index:
            twins = {"name": excerpt(name), "other": excerpt(names[twin]), "row": rows[twin]}
            diagnostics.warn(rows[index], "duplicate", same_place % twins)
        elif namesake != index and name:
            diagnostics.warn(rows[index], "duplicate_name", same_name % {"name": excerpt(name), "row": rows[namesake]})
