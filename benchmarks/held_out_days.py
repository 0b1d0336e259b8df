"""An audit of a real network, judged on days that it never saw, as the tables of docs/validation.md.

python -m benchmarks.held_out_days STATIONS --fit CATALOGUE ... --judge CATALOGUE ...
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.service import django_here
from benchmarks.timing import print_table
from locator import Detection, Network, Settings, Station
from locator.audit import AuditStudy, audit
from locator.audit.checks import check
from locator.audit.periods import periods_of
from locator.audit.sample import draw_sample

ASSUMED = Settings(method="weighted", bearing_error_deg=0.5, detection=Detection())
FIGURES = {
    "sensors": "Sensors a stroke",
    "median_current_ka": "Median current, kA",
    "median_ellipse_km": "Median semi-major axis, km",
}


def compare(stations: Path, fitted_on: list[Path], judged_on: list[Path]) -> None:
    from errormaps.formats.readers import read_file
    from errormaps.formats.readers.catalogues.reading import read_catalogue

    network = Network([Station(**row) for row in read_file(stations.read_bytes(), stations.name).active_stations])
    fitting, judging = (
        read_catalogue([(one, one.name) for one in paths]).catalogue() for paths in (fitted_on, judged_on)
    )
    result = audit(AuditStudy(fitting, network, ASSUMED))
    assert result.fitted
    rows = [
        [f"`{one.name}`", one.value, one.interval or "", "fitted" if one.fitted else "kept"]
        for one in result.parameters
    ]
    print_table([f"{result.strokes_fitted:,} strokes", "Value", "90 % interval", "Source"], rows)
    print_table(
        ["Station", "Threshold, kA", "Findings"],
        [[one.name, one.threshold_ka, *[" ".join(one.findings)]] for one in result.stations],
    )
    print(*result.warnings, "", sep="\n")

    rng = np.random.default_rng(0)
    sample = draw_sample(network, judging, result.by_name, rng)
    as_one = replace(periods_of(sample.times), groups=np.zeros(len(sample), np.intp))
    plans = [(result.fitted.network, result.fitted.settings)]
    checks = check(sample, as_one, plans, (network, ASSUMED), judging, None, rng)
    agreements = [[name, *vars(getattr(checks, name)).values()] for name in ("fitted", "assumed")]
    print_table([f"{len(sample):,} other strokes", "Correlation of the sensors", "Ellipses within 30 %"], agreements)
    bands = checks.by_distance
    figures = [
        [f"{label}: {source}", *(getattr(getattr(band, source), name) for band in bands)]
        for name, label in FIGURES.items()
        for source in ("measured", "fitted", "assumed")
    ]
    print_table(
        [f"From the {checks.distance_from}, km", *(str(band.key) for band in bands)],
        [["Strokes", *(band.strokes for band in bands)], *figures],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.held_out_days")
    parser.add_argument("stations", type=Path)
    parser.add_argument("--fit", type=Path, nargs="+", required=True)
    parser.add_argument("--judge", type=Path, nargs="+", required=True)
    options = parser.parse_args()
    with django_here():
        compare(options.stations, options.fit, options.judge)
