"""A terrain's shade, to lie over a map's bands."""

import numpy as np
from scipy.ndimage import map_coordinates

from errormaps.formats.writers.maps.view import View
from locator.earth import Floats
from locator.ground.relief import LEVEL, hillshade
from locator.inputs.terrain import Terrain

PIXELS_A_PT = 2
# No more than this, so that a band keeps its colour.
DEEPEST_SHADE = 0.3


def relief(terrain: Terrain, view: View) -> Floats:
    """RGBA over the view's frame. Level ground, and that beyond the terrain, is clear."""
    rows, columns = round(view.frame.height * PIXELS_A_PT), round(view.frame.width * PIXELS_A_PT)
    ys, xs = (np.indices((rows, columns)) + 0.5) / PIXELS_A_PT
    (west, south, east, north), (lons, lats) = view.bounds, view.degrees(xs, ys)
    with np.errstate(invalid="ignore"):
        places = np.array([(north - lats) / (north - south) * rows, (lons - west) % 360 / (east - west) * columns])
    light = np.nan_to_num(hillshade(terrain, view.bounds, columns, rows), nan=LEVEL)
    light = map_coordinates(light, np.nan_to_num(places - 0.5, posinf=-9, neginf=-9), order=1, cval=LEVEL)
    rgba = np.zeros((rows, columns, 4))
    rgba[..., 3] = DEEPEST_SHADE * np.clip(1 - light / LEVEL, 0, 1)
    return rgba
