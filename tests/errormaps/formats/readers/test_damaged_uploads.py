"""Damaged catalogues and heights, from a seed each, are read or refused and never crash."""

import gzip
import json
import random
import tempfile
from datetime import date
from pathlib import Path

import pytest

from errormaps.formats.readers import ReadError, ReadOptions
from errormaps.formats.readers.catalogues.options import StrokeOptions
from errormaps.formats.readers.catalogues.reading import read_catalogue
from errormaps.formats.readers.heights import read_heights
from tests.errormaps.formats.readers.catalogues.test_reading import LMA_HEADER
from tests.errormaps.formats.readers.catalogues.test_stroke_columns import FORMS
from tests.errormaps.formats.readers.test_heights import hgt, surveyed, tiff, zipped
from tests.errormaps.formats.readers.test_refusals import damage

FAULTS = {path.name: path.read_bytes() for path in sorted(Path(__file__).with_name("faults").iterdir())}
CATALOGUES = ["".join(text.splitlines(keepends=True)[:8]).encode() for text, _holds in FORMS.values()]
CATALOGUES += [data for name, data in FAULTS.items() if len(data) < 1300 and not name.endswith("360.zip")]
CATALOGUES += [(LMA_HEADER + "86399.5 33.5 -101.5 9000.0 0.78 3.6 0x6d4\n" * 3).encode()]
WISHES = [{}] * 4 + [{"start": date(2022, 4, 2)}, {"cloud_pulses": "drop"}, {"date_order": "year_first"}]
WISHES += [{"stroke_columns": marks} for marks in ("time=1+2+5", "current=1,sensor_names=4", "sensor_count=5,cloud=1")]
HEIGHTS = [(name, FAULTS[name]) for name in ("srtm_59_06.img", "esri-grid.asc", "rasters_COP30.tar.gz")]
HEIGHTS += [
    ("a.tar", gzip.decompress(FAULTS["rasters_COP30.tar.gz"])[:31_000]),
    ("a.tif", tiff(surveyed(shape=(9, 9)))),
]
HEIGHTS += [("a.zip", zipped({"N30E110.hgt": hgt(30, 110, 11).tobytes(), "b.asc": FAULTS["esri-grid.asc"]}))]


def catalogue(rng, path):
    path.write_bytes(damage(rng.choice(CATALOGUES), rng))
    options = ReadOptions(**rng.choice([{}, {}, {"column_order": "lat_lon"}, {"columns": "3,4"}]))
    found = read_catalogue([(path, "a")] * rng.choice([1, 1, 2]), options, StrokeOptions(**rng.choice(WISHES)))
    return [found.about, found.problems, found.catalogue().bounds]


def heights(rng, path):
    name, data = rng.choice(HEIGHTS)
    path.write_bytes(damage(data, rng))
    return read_heights([(path, name)]).summary()


def check_upload(seed, reader):
    """Whether the file was still read. Either way, the reply is fit to be sent and stored."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            reply, is_read = reader(random.Random(seed), Path(folder, "upload")), True
        except ReadError as error:
            reply, is_read = [error.message, error.details], False
    assert b"\\u0000" not in json.dumps(reply, allow_nan=False, ensure_ascii=False).encode()
    return is_read


@pytest.mark.parametrize(("reader", "count"), [(catalogue, 300), (heights, 100)], ids=["catalogues", "heights"])
def test_damaged_uploads_are_read_or_refused(reader, count, settings):
    settings.TOAWEB_MAX_HEIGHTS = 10**5
    assert {check_upload(seed, reader) for seed in range(count)} == {True, False}
