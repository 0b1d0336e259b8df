"""Keeping the last few large values in memory."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

T = TypeVar("T")

IN_USE_SECONDS = 600


class SizedCache(Generic[T]):
    """Drops the least recently used values to stay within a number of bytes. The newest always stays.

    Values that were used in the last few minutes may take `spare_bytes` more.
    """

    def __init__(
        self,
        budget_bytes: int,
        size_of: Callable[[T], int],
        on_drop: Callable[[], None] | None = None,
        spare_bytes: int = 0,
    ) -> None:
        self._spare_bytes = spare_bytes
        self._used: dict[Hashable, float] = {}
        self._budget_bytes = budget_bytes
        self._size_of = size_of
        self._on_drop = on_drop
        self._values: OrderedDict[Hashable, T] = OrderedDict()
        self._bytes = 0
        self._making: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """Threads that miss the same key together make it once: a link sent to an office is opened by all at once."""
        with self._lock:
            making = self._making.setdefault(key, threading.Lock())
        try:
            with making:
                with self._lock:
                    if key in self._values:
                        self._values.move_to_end(key)
                        self._used[key] = time.monotonic()
                        return self._values[key]
                value = make()
                self._keep(key, value)
                return value
        finally:
            with self._lock:
                self._making.pop(key, None)

    @contextmanager
    def enlarged(self, more_bytes: int) -> Iterator[None]:
        """For work that goes over the same values many times."""
        with self._lock:
            self._budget_bytes += more_bytes
        try:
            yield
        finally:
            with self._lock:
                self._budget_bytes -= more_bytes
            self._trim()

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._used.clear()
            self._bytes = 0

    def peek(self, key: Hashable) -> T | None:
        with self._lock:
            return self._values.get(key)

    def _keep(self, key: Hashable, value: T) -> None:
        with self._lock:
            if key not in self._values:
                self._values[key] = value
                self._bytes += self._size_of(value)
                self._used[key] = time.monotonic()
        self._trim()

    def _trim(self) -> None:
        with self._lock:
            kept = len(self._values)
            while self._bytes > self._budget_bytes and len(self._values) > 1:
                oldest = next(iter(self._values))
                in_use = time.monotonic() - self._used[oldest] < IN_USE_SECONDS
                if in_use and self._bytes <= self._budget_bytes + self._spare_bytes:
                    break
                self._bytes -= self._size_of(self._values.pop(oldest))
                del self._used[oldest]
            dropped = len(self._values) < kept
        if dropped and self._on_drop:
            self._on_drop()
