"""From uploads, which may be gzip or zips of zips, to rasters on disk. No name from an archive becomes a path."""

import re
from collections.abc import Sequence
from pathlib import Path

from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics, ReadError
from ..unpack.archives import MAX_MEMBERS, too_many_members
from ..unpack.streams import BLOCK_BYTES, MAX_DEPTH, ZIP_STARTS, check_unpacked_upload, streams, whole

_WANTED = re.compile(r"\.(hgt|tiff?|zip|gz)$", re.IGNORECASE)
# What ASTER, ALOS and Copernicus ship beside their heights: counts of scenes, masks and error estimates.
_COMPANION = re.compile(r"[_.](num|msk|stk|edm|flm|hem|wbm|acm|swb|ql(_[a-z_]+)?)\.(tiff?|zip)$", re.IGNORECASE)


def unpack(files: Sequence[tuple[Path, str]], folder: Path, diagnostics: Diagnostics) -> list[tuple[Path, str]]:
    """Each raster's place in the folder, and its own name."""

    def wanted(name: str) -> bool:
        if companion := _COMPANION.search(name):
            diagnostics.say(_("The masks and quality files that come with the heights were left out."))
        return bool(_WANTED.search(name) and not companion)

    rasters: list[tuple[Path, str]] = []
    files = [(path, name) for path, name in files if wanted(name)] or files
    count = size_bytes = 0
    for _depth in range(MAX_DEPTH):
        archives: list[tuple[Path, str]] = []
        for name, stream in streams(files, wanted):
            if (count := count + 1) > MAX_MEMBERS:
                raise too_many_members()
            path = folder / str(count)
            with path.open("w+b") as copy:
                while True:
                    with whole():
                        block = stream.read(BLOCK_BYTES)
                    if not block:
                        break
                    check_unpacked_upload(size_bytes := size_bytes + copy.write(block))
                copy.seek(0)
                (archives if copy.read(4) in ZIP_STARTS else rasters).append((path, name.rpartition("/")[2]))
        files = archives
    if not rasters:
        message = _("The archive holds no heights. It needs SRTM tiles (.hgt) or GeoTIFFs (.tif).")
        raise ReadError("file", "not_heights", message)
    return rasters
