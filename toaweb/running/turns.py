"""Letting only a few requests start at a time.

Python runs one thread at a time. Two dozen that compete spend much of the processor on handing over to each other,
which the worker then lacks, and the one that holds the database's write lock is slow to give it back.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A request that has lasted this long is waiting for something, or is a large one. It no longer keeps others out.
TURN_SECONDS = 0.25


class Turns:
    def __init__(self, at_once: int, seconds: float = TURN_SECONDS) -> None:
        self._at_once, self._seconds = at_once, seconds
        self._over: dict[int, float] = {}  # when each thread's turn ends
        self._queue = threading.Lock()
        self._changed = threading.Condition()

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._queue, self._changed:
            while len(left := self._seconds_left()) >= self._at_once:
                self._changed.wait(min(left))
            self._over[threading.get_ident()] = time.monotonic() + self._seconds
        try:
            yield
        finally:
            with self._changed:
                del self._over[threading.get_ident()]
                self._changed.notify()

    def _seconds_left(self) -> list[float]:
        now = time.monotonic()
        return [over - now for over in self._over.values() if over > now]
