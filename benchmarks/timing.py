"""The clock and the table that the benchmarks share."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence


def seconds_of(run: Callable[[], object]) -> float:
    started = time.perf_counter()
    run()
    return time.perf_counter() - started


def median_seconds(run: Callable[[], object], repeats: int = 7) -> float:
    """The median wall time, after one run to warm up."""
    return medians_in_turn([run], repeats)[0]


def medians_in_turn(runs: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """As `median_seconds` for each. They take turns, so that a machine whose speed drifts treats them alike."""
    times = [[seconds_of(run) for run in runs] for _ in range(rounds + 1)]
    return [statistics.median(own) for own in zip(*times[1:], strict=True)]


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (heading, ["---"] * len(heading)):
        print("|", " | ".join(row), "|", flush=True)
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()
