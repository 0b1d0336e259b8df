"""The optimiser against greedy and random choice, and five free stations against the paper's best five.

`python -m benchmarks.optimise [STATION_FILE]` takes the candidates from a file in place of a generated set of 72.
"""

import math
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

import shapely

from benchmarks.service import django_here
from benchmarks.timing import print_table
from locator import Grid, InputError, Network, Region, Settings, Station, evaluate
from locator.computing.tiles import warm_up
from locator.presets import PAPER_CENTRE, PAPER_GRID
from locator.shapes import place_ring
from locator.studies import OptimiseStudy, optimise

CHOSEN, RANDOM_CHOICES, SEEDS = 10, 1000, range(3)
PAPER_BEST_FIVE_KM = 156.45
# The share of the region that is covered, and the mean error over the region, negated so that more is better.
Merit = tuple[float, float]


def generated_candidates() -> list[Station]:
    """Spread over an oval the size of Hubei."""
    random = Random(0)
    places = [(math.sqrt(random.random()), random.uniform(0, math.tau)) for _ in range(72)]
    return [
        Station(f"C{number}", 31 + 2.1 * out * math.cos(turn), 112.4 + 3.9 * out * math.sin(turn))
        for number, (out, turn) in enumerate(places, start=1)
    ]


def read_candidates(path: Path) -> list[Station]:
    with django_here():
        from errormaps.formats.readers import read_file

        return [Station(**row) for row in read_file(path.read_bytes(), path.name).active_stations]


def choose_greedily(candidates: Sequence[Station], merit: Callable[[list[Station]], Merit]) -> list[Station]:
    """Fewer than four stations cover nothing, so it starts from the best of 1,000 random sets of four."""
    random = Random(1)
    chosen = max((random.sample(candidates, 4) for _ in range(RANDOM_CHOICES)), key=merit)
    while len(chosen) < CHOSEN:
        chosen = max(([*chosen, site] for site in candidates if site not in chosen), key=merit)
    return chosen


def choose_randomly(candidates: Sequence[Station], merit: Callable[[list[Station]], Merit]) -> list[Station]:
    random = Random(0)
    return max((random.sample(candidates, CHOSEN) for _ in range(RANDOM_CHOICES)), key=merit)


def from_candidates(candidates: Sequence[Station], threshold_km: float) -> None:
    hull = shapely.multipoints([(site.lon, site.lat) for site in candidates]).convex_hull
    region = Region.from_geojson(shapely.geometry.mapping(hull))
    west, south, east, north = region.bounds
    grid = Grid.covering(south, north, west, east, 0.05)

    def settings(seed: int = 0) -> Settings:
        return Settings(method="bound", range_km=300, thresholds_km=[threshold_km], seed=seed)

    def merit(stations: list[Station]) -> Merit:
        try:
            error_map = evaluate(Network(stations), grid, settings())
        except InputError:
            return 0.0, -math.inf
        weights, covered = weights_km2, error_map.covered(threshold_km)
        served_km2 = float(weights[covered].sum())
        return served_km2 / float(weights.sum()), -float((weights * error_map.mean_error_km)[covered].sum()) / max(
            served_km2, 1e-9
        )

    def optimised(seed: int) -> list[Station]:
        study = OptimiseStudy(add=CHOSEN, candidates=candidates, region=region, grid=grid, settings=settings(seed))
        return [site.station for site in optimise(study).sites]

    weights_km2 = region.cell_areas_km2(grid)
    ways: dict[str, Callable[[], list[Station]]] = {
        f"Best of {RANDOM_CHOICES:,} random choices": lambda: choose_randomly(candidates, merit),
        "Greedy": lambda: choose_greedily(candidates, merit),
    }
    ways |= {f"Optimiser, seed {seed}": lambda seed=seed: optimised(seed) for seed in SEEDS}  # type: ignore[misc]
    found = []
    for name, choose in ways.items():
        started = time.perf_counter()
        stations = choose()
        found.append((name, time.perf_counter() - started, *merit(stations)))
    print(f"{CHOSEN} of {len(candidates)} candidates, their hull as the region, `bound`, 300 km range:\n")
    print_table(
        ["Choice", f"Region under {threshold_km:g} km", "Mean error there, m", "Seconds", "Time over random choice's"],
        (
            [name, f"{share:.3%}", f"{-1000 * error_km:.1f}", f"{seconds:.1f}", f"{seconds / found[0][1]:.2f}"]
            for name, seconds, share, error_km in found
        ),
    )


def five_free_stations() -> None:
    ring = place_ring(PAPER_CENTRE, 141.4, list(range(0, 360, 2)), centre_station=False)
    allowed = Region.from_geojson({"type": "Polygon", "coordinates": [[(one.lon, one.lat) for one in ring]]})
    rows = []
    for seed in SEEDS:
        started = time.perf_counter()
        best = optimise(OptimiseStudy(add=5, allowed=allowed, grid=PAPER_GRID, settings=Settings(seed=seed))).after
        seconds, started = time.perf_counter() - started, time.perf_counter()
        again = evaluate(best.scenario.network, PAPER_GRID, Settings(seed=seed + 100))
        ratio = seconds / (time.perf_counter() - started)
        radii = [f"{error_map.coverage(1).equivalent_radius_km:.1f}" for error_map in (best, again)]
        rows.append([seed, *radii, PAPER_BEST_FIVE_KM, f"{seconds:.1f}", f"{ratio:.0f}"])
    print("Five free stations within 141.4 km of 39°N 116°E, `linear`, the paper's settings:\n")
    heading = ["Seed", "1 km radius, km", "With another seed", "The paper's best", "Seconds", "Time in evaluations"]
    print_table(heading, rows)


def main() -> None:
    warm_up()
    candidates = read_candidates(Path(sys.argv[1])) if len(sys.argv) > 1 else generated_candidates()
    # Ten stations can cover nearly all of the region at 1 km, so the stricter threshold tells the choices apart.
    for threshold_km in (1, 0.3):
        from_candidates(candidates, threshold_km)
    five_free_stations()


if __name__ == "__main__":
    main()
