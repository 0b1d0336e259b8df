"""A million strokes read from each kind of catalogue, beside the time that a bare parser needs for the same file."""

import csv
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import django
import numpy as np

from benchmarks.service import django_here
from benchmarks.timing import print_table

ROWS = 1_000_000
DISTINCT_ROWS = 50_000
LMA_HEADER = "Data start time: 07/01/24 00:00:00\nData: time, lat, lon, alt(m), chi^2, P(dBW), mask\n*** data ***\n"
# Each format's header and row.
FORMATS = {
    "Vaisala CSV": (
        "EventTime,Latitude,Longitude,PeakCurrent,Sensors,DegreesFreedom,EllipseAngle,Major,Minor,Chisq,Cloud\n",
        "2024-07-{day:02}T04:58:{second:02}.000Z,{lat:.4f},{lon:.4f},-16,4,5,38.7,2.9,1.8,0.8,{cloud},\n",
    ),
    "ADTD text": (
        "",
        "{n} 2024-07-{day:02} 23:59:{second:02}.1810554 纬度={lat:.4f}  经度={lon:.4f}  强度=-180.4 陡度=-39.8  "
        "误差=0.0    定位方式：二站振幅\r",
    ),
    "UALF": (
        "",
        "0 2024 07 {day} 12 54 {second} 233363712 {lat:.4f} {lon:.4f} 25 0 18 33 117.17 0.23 0.11 0.97 16.8 14.6 2.8 "
        "{cloud} 1 0 1\n",
    ),
    "MERLIN, with 50 sensors": (
        '"Event Date","Event Time","Latitude","Longitude","Signal Strength","SemiMajor Axis 50% CI","Sensors"\n',
        '"07/{day:02}/2024","01:25:{second:02}.9406034","{lat:.6f}","{lon:.6f}","-37.80","0.50","{sensors}"\n',
    ),
    "LMA": (LMA_HEADER, "{day}{second:02}.747284125 {lat:12.8f} {lon:13.8f}  10665.32   0.78   3.6 0x6d4\n"),
}


def write(path: Path, header: str, row: str, rows: int) -> None:
    """No row comes twice, since repeats count once."""
    random = np.random.default_rng(0)
    sensors = [",".join(map(str, 40 + np.flatnonzero(heard))) for heard in random.random((DISTINCT_ROWS, 50)) < 0.16]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header)
        for block in range(rows // DISTINCT_ROWS):
            # A file that is refused for its length is never parsed.
            if block * DISTINCT_ROWS < ROWS:
                places = random.uniform((29, 108), (33, 116), (DISTINCT_ROWS, 2)).tolist()
                text = "".join(
                    row.format(n=n, day=1 + n // 2000, second=n % 60, lat=lat, lon=lon, cloud=n % 2, sensors=sensors[n])
                    for n, (lat, lon) in enumerate(places)
                )
            file.write(text)


def measure(path: Path) -> tuple[int, float, float]:
    """In a process of its own: the strokes read, or 0 if refused, the processor's seconds, and the peak in MB."""
    import resource

    django.setup()
    from errormaps.formats.readers import ReadError
    from errormaps.formats.readers.catalogues.reading import read_catalogue

    began = time.process_time()
    try:
        count = len(read_catalogue([(path, path.name)]).points)
    except ReadError:
        count = 0
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return count, time.process_time() - began, peak / (2**20 if sys.platform == "darwin" else 2**10)


def bare_seconds(path: Path, separator: str) -> float:
    began = time.process_time()
    with path.open(encoding="utf-8", newline="") as file:
        for _row in csv.reader(file, delimiter=separator, skipinitialspace=True):
            pass
    return time.process_time() - began


def results(path: Path) -> Iterator[list[str]]:
    cases = [(name, *parts, ROWS) for name, parts in FORMATS.items()]
    for name, header, row, rows in [*cases, ("Six million rows, refused", *FORMATS["Vaisala CSV"], 6 * ROWS)]:
        write(path, header, row, rows)
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            count, seconds, peak_mb = process.submit(measure, path).result()
        if count != (ROWS if rows == ROWS else 0):
            raise SystemExit(f"{name}: {count:,} strokes were read")
        bare = bare_seconds(path, "," if "," in row else " ")
        size_mb = path.stat().st_size / 2**20
        yield [name, f"{size_mb:.0f}", f"{seconds:.1f}", f"{peak_mb:.0f}", f"{bare:.1f}", f"{seconds / bare:.2g}"]


def main() -> None:
    with django_here() as folder:
        heading = [
            f"{ROWS:,} strokes in",
            "File (MB)",
            "Read (s of a core)",
            "Peak memory (MB)",
            "csv.reader (s)",
            "Ratio",
        ]
        print_table(heading, results(folder / "catalogue"))
