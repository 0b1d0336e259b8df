"""A million strokes and 50 stations audited, beside the time that it takes to simulate them plainly in NumPy."""

import pickle
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.networks import Truth, as_adtd, province, record, with_names
from benchmarks.timing import print_table
from locator.audit import AuditStudy, audit

STROKES, DAYS = 1_000_000, 120
NETWORK = province(50)
TRUTH = Truth(down={5: (0, DAYS), 20: (30, 44)})
CATALOGUES = {"Names and ellipses": with_names, "ADTD's counts": as_adtd}


def simulate(path: Path) -> float:
    began = time.process_time()
    columns = record(NETWORK, TRUTH, round(1.4 * STROKES), days=DAYS)
    assert len(columns["lats"]) >= STROKES
    path.write_bytes(pickle.dumps({name: values[:STROKES] for name, values in columns.items()}))
    return time.process_time() - began


def measure(path: Path, kind: str) -> tuple[float, list[str]]:
    catalogue, began = CATALOGUES[kind](pickle.loads(path.read_bytes())), time.process_time()
    result = audit(AuditStudy(catalogue, NETWORK))
    seconds = time.process_time() - began
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    values = {one.name: one.value for one in result.parameters}
    found = ", ".join(f"{row.name} {' '.join(row.findings)}" for row in result.stations if row.findings)
    return seconds, [
        f"{peak_mb:.0f} MB",
        f"{values['detection.threshold_ka']} kA",
        f"{values['detection.median_ka']} kA",
        found,
    ]


def main() -> None:
    # A process for each, so that each has its own peak.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path, rows = Path(folder) / "strokes", []
        baseline = pool.submit(simulate, path).result()
        for kind in CATALOGUES:
            seconds, cells = pool.submit(measure, path, kind).result()
            rows.append([kind, f"{seconds:.0f} s", f"{seconds / baseline:.2f}", *cells])
    truths = [f"Threshold, of {TRUTH.threshold_ka} kA", f"Median current, of {TRUTH.median_ka} kA"]
    print_table(["Catalogue", "Time of a core", "× simulating it", "Peak memory", *truths, "Findings"], rows)
