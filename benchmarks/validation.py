"""The paper's figures beside ours, as the tables of docs/validation.md."""

from collections.abc import Iterator

import numpy as np

from benchmarks.timing import print_table
from locator import Coverage, Grid, Network, Settings, evaluate
from locator.presets import PAPER_CENTRE, PAPER_GRID, PRESETS
from locator.shapes import place_shape


def radius(coverage: Coverage) -> str:
    return f"{'≥ ' if coverage.clipped else ''}{coverage.equivalent_radius_km:.1f}"


def table_rows(shape_inferred: bool) -> Iterator[list[str]]:
    for name, preset in PRESETS.items():
        if preset.shape_inferred == shape_inferred:
            error_map, cells = evaluate(preset.network, preset.grid), []
            for threshold_km, published_km in preset.published_km.items():
                coverage = error_map.coverage(threshold_km)
                cells += [
                    f"{published_km:.2f}",
                    radius(coverage),
                    f"{coverage.equivalent_radius_km - published_km:+z.1f}",
                ]
            yield [f"`{name}`", preset.source, *cells]


def baseline_rows() -> Iterator[list[object]]:
    for side_km in (20, 50, 100, 150, 200, 250, 300):
        network = Network(place_shape("square_centre", *PAPER_CENTRE, baseline_km=side_km))
        coverage = evaluate(network, Grid.around(network)).coverage(1)
        yield [side_km, radius(coverage), f"{coverage.equivalent_radius_km / side_km:.3f}"]


def method_rows() -> Iterator[list[str]]:
    network = PRESETS["rectangle5"].network
    for method in ("linear", "weighted", "bound"):
        maps = [evaluate(network, PAPER_GRID, Settings(method=method, seed=seed)) for seed in range(10)]
        radii_km = [error_map.coverage(1).equivalent_radius_km for error_map in maps]
        yield [f"`{method}`", f"{np.mean(radii_km):.1f}", f"{np.std(radii_km, ddof=1):.2f}"]


def main() -> None:
    heading = ["Preset", "Source", "Paper, 1 km", "Ours", "Difference", "Paper, 5 km", "Ours", "Difference"]
    print_table(heading, table_rows(shape_inferred=False))
    print_table(heading, table_rows(shape_inferred=True))
    print_table(["Side, km", "Radius under 1 km", "Radius ÷ side"], baseline_rows())
    print_table(["Method", "Radius under 1 km, mean of ten seeds", "Standard deviation"], method_rows())
