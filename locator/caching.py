"""Keeping the last few large values in memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class SizedCache(Generic[T]):
    """Drops the least recently used values to stay within a number of bytes. The newest always stays."""

    def __init__(
        self, budget_bytes: int, size_of: Callable[[T], int], on_drop: Callable[[], None] | None = None
    ) -> None:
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
                        return self._values[key]
                value = make()
                self._keep(key, value)
                return value
        finally:
            with self._lock:
                self._making.pop(key, None)

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._bytes = 0

    def peek(self, key: Hashable) -> T | None:
        with self._lock:
            return self._values.get(key)

    def _keep(self, key: Hashable, value: T) -> None:
        with self._lock:
            if key not in self._values:
                self._values[key] = value
                self._bytes += self._size_of(value)
            kept = len(self._values)
            while self._bytes > self._budget_bytes and len(self._values) > 1:
                self._bytes -= self._size_of(self._values.popitem(last=False)[1])
            dropped = len(self._values) < kept
        if dropped and self._on_drop:
            self._on_drop()
