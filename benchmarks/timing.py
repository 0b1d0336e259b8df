"""The clock and the table that the benchmarks share."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence


def median_seconds(run: Callable[[], object], repeats: int = 7) -> float:
    """The median wall time, after one run to warm up."""
    run()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        run()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (heading, ["---"] * len(heading)):
        print("|", " | ".join(row), "|", flush=True)
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()
