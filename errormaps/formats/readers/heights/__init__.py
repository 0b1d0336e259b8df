"""A terrain from SRTM tiles and other rasters: tiles.py opens each, units.py checks its numbers, mosaic.py joins them
on one grid, and voids.py fills what is missing.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import rasterio
from django.conf import settings
from django.utils.translation import gettext as _

from locator import Terrain
from locator.earth import wrap_lon
from locator.ground.fitness import COARSEST_ARCSEC

from ..diagnostics import Diagnostics, ReadError, excerpt
from ..unpack.archives import LargeUpload
from .mosaic import join, plan_mosaic
from .tiles import GDAL_OPTIONS, open_tile, terrain_tile
from .units import UNITS, Examined, examine, warn_if_too_high
from .voids import fill_voids

__all__ = ["UNITS", "Heights", "read_heights"]

NOTABLE_GAPS = 0.01
_WANTED = re.compile(r"\.(hgts?|tiff?|img|asc|grd|prj|zip|t?gz|tar)$", re.IGNORECASE)
# What ASTER, ALOS and Copernicus ship beside their heights: counts of scenes, masks and error estimates.
_COMPANION = re.compile(
    r"[_.](num|msk|stk|edm|flm|hem|wbm|acm|swb|ql(_[a-z_]+)?|hillshade|color.relief|slope|aspect|roughness)"
    r"\.(tiff?|img|asc|zip)$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heights:
    terrain: Terrain
    tiles: int
    voids: int
    source_step_arcsec: float
    diagnostics: Diagnostics

    def summary(self) -> dict[str, Any]:
        terrain = self.terrain
        return {
            "bounds": terrain.bounds,
            "step_arcsec": terrain.step_arcsec,
            "source_step_arcsec": self.source_step_arcsec,
            "rows": terrain.heights_m.shape[0],
            "columns": terrain.heights_m.shape[1],
            "lowest_m": float(terrain.heights_m.min()),
            "highest_m": float(terrain.heights_m.max()),
            "tiles": self.tiles,
            "voids": self.voids,
            "reading": {"summary": self.diagnostics.reading.summary},
            "problems": [problem._asdict() for problem in self.diagnostics.problems()],
        }


def read_heights(
    files: Sequence[tuple[Path, str]], unit: str | None = None, crs: str | None = None, add_to: Terrain | None = None
) -> Heights:
    """From each file's place on disk and its own name. `unit` and `crs` say what the files do not.

    The heights of `add_to` are kept wherever the files have none, or only coarser ones.
    """
    diagnostics = Diagnostics()
    with TemporaryDirectory(prefix="toaweb-heights-") as folder, rasterio.Env(**GDAL_OPTIONS):
        unpacked = _unpack(files, Path(folder), diagnostics)
        projections = {name[:-4].lower(): path for path, name in unpacked if name.lower().endswith(".prj")}
        tiles = [
            open_tile(path, name, crs, projections.get(name.rpartition(".")[0].lower()), diagnostics)
            for path, name in unpacked
            if not name.lower().endswith(".prj")
        ]
        earlier = [Examined(terrain_tile(add_to), UNITS["metres"], voids=0)] if add_to else []
        mosaic = plan_mosaic([*(one.tile for one in earlier), *tiles], settings.TOAWEB_MAX_HEIGHTS)
        examined = [*earlier, *(examine(tile, unit, diagnostics) for tile in tiles)]
        heights = join(mosaic, examined)
    if np.isnan(np.fmax.reduce(heights, axis=None)):
        raise ReadError("file", "not_heights", _("The file holds no heights: every cell is marked as missing."))
    gaps = fill_voids(heights)
    heights.flags.writeable = False
    terrain = Terrain(
        heights, mosaic.south, wrap_lon(mosaic.west), mosaic.step_deg, lon_step_deg=mosaic.lon_step_deg, gaps=gaps
    )
    source_step_arcsec = round(terrain.step_arcsec / mosaic.coarsening, 4)
    found = Heights(terrain, len(examined), sum(tile.voids for tile in examined), source_step_arcsec, diagnostics)
    for tile in tiles:
        if not tile.in_degrees:
            diagnostics.say(_("Coordinates were converted from %(name)s to WGS-84.") % {"name": tile.crs_name})
    if unit is None:
        warn_if_too_high(terrain, diagnostics)
    _describe(found, diagnostics)
    return found


def _unpack(files: Sequence[tuple[Path, str]], folder: Path, diagnostics: Diagnostics) -> list[tuple[Path, str]]:
    """Each raster's place in the folder, and its own name. No name from an archive becomes a path."""

    def wanted(name: str) -> bool:
        if companion := _COMPANION.search(name):
            diagnostics.say(_("The masks and quality files that come with the heights were left out."))
        return bool(_WANTED.search(name) and not companion)

    taken = [file for file in files if wanted(file[1])] or files
    for _path, name in (file for file in files if file not in taken and not _COMPANION.search(file[1])):
        message = _("“%(name)s” is no file of heights, and was left out. Import stations or a region by themselves.")
        diagnostics.warn(None, "file_skipped", message % {"name": excerpt(name, 60)})
    upload, rasters = LargeUpload(taken, wanted), []
    for number, (name, stream) in enumerate(upload):
        with (folder / str(number)).open("wb") as copy:
            copy.writelines(upload.blocks(stream))
        rasters.append((folder / str(number), name.rpartition("/")[2]))
    if all(name.lower().endswith(".prj") for _path, name in rasters):
        message = _("The archive holds no heights. It needs SRTM tiles (.hgt), or .tif, .img or .asc files.")
        raise ReadError("file", "not_heights", message)
    return rasters


def _describe(found: Heights, diagnostics: Diagnostics) -> None:
    terrain = found.terrain
    steps = {"step": f"{terrain.step_arcsec:.3g}", "source": f"{found.source_step_arcsec:.3g}"}
    if found.tiles > 1:
        diagnostics.say(_("%(count)s tiles were joined.") % {"count": found.tiles})
    if found.voids:
        diagnostics.say(
            _("%(count)s missing heights (voids) were filled from their neighbours.") % {"count": f"{found.voids:,}"}
        )
    if terrain.step_arcsec > found.source_step_arcsec:
        message = _("The heights were coarsened from %(source)s″ to %(step)s″, to stay within %(limit)s of them.")
        diagnostics.warn(None, "coarsened", message % (steps | {"limit": f"{settings.TOAWEB_MAX_HEIGHTS:,}"}))
    if terrain.step_arcsec > COARSEST_ARCSEC:
        message = _("Heights %(step)s″ apart cannot predict the terrain's effect. Use heights of 30″ or finer.")
        diagnostics.warn(None, "coarse", message % steps)
    if terrain.gaps is not None and (share := float(terrain.gaps.mean())) >= NOTABLE_GAPS:
        message = _("%(percent)s%% of the box around the heights has none. There, the nearest height stands in.")
        diagnostics.warn(None, "gaps", message % {"percent": f"{100 * share:.0f}"})
