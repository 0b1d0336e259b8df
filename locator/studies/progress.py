"""Passing the progress of a study's parts to one callback."""

from collections.abc import Callable
from dataclasses import dataclass

Callback = Callable[[float], object]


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

    def _at(self, share: float) -> float:
        return self.start + share * (self.end - self.start)
