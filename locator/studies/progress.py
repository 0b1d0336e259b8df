"""Passing the progress of a study's parts to one callback."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

T = TypeVar("T")

Callback = Callable[[float], object]
# Called after each step of work; it raises to stop the work.
Tick = Callable[[], None]


@dataclass(frozen=True)
class Progress:
    """One stretch of the whole. Call it with the share of that stretch which is done."""

    callback: Callback | None = None
    start: float = 0.0
    end: float = 1.0

    def __call__(self, share: float) -> None:
        if self.callback:
            self.callback(self._at(share))

    def part(self, start: float, end: float) -> "Progress":
        return Progress(self.callback, self._at(start), self._at(end))

    def split(self, count: int) -> list["Progress"]:
        return [self.part(index / count, (index + 1) / count) for index in range(count)]

    def each(self, items: Sequence[T]) -> Iterator[tuple[T, "Progress"]]:
        return zip(items, self.split(len(items)), strict=True)

    def shared(self, weights: Sequence[float]) -> list["Progress"]:
        """A stretch for each weight, as long as its share of them."""
        ends = [0, *accumulate(weights)]
        return [self.part(start / ends[-1], end / ends[-1]) for start, end in pairwise(ends)]

    @property
    def end_point(self) -> "Progress":
        """For work that was not foreseen: it can still be stopped."""
        return self.part(1, 1)

    def _at(self, share: float) -> float:
        return self.start + share * (self.end - self.start)


def never_falling(callback: Callback) -> Callback:
    """For work that may go back and do a part again."""
    most = 0.0

    def report(share: float) -> None:
        nonlocal most
        callback(most := max(most, share))

    return report


def ticker(progress: Progress, steps: int) -> Tick:
    """Counts the steps of several threads. Once the callback has raised in one of them, it raises in all."""
    lock, done, stopped = threading.Lock(), 0, list[BaseException]()

    def tick() -> None:
        nonlocal done
        with lock:
            if stopped:
                raise stopped[0]
            done += 1
            try:
                progress(min(done / max(steps, 1), 1))
            except BaseException as error:
                stopped.append(error)
                raise

    return tick
