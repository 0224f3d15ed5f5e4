"""The clock behind time limits. It stands still during one-off work such as compilation."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self._pauses: set[object] = set()
        self._paused_at = 0.0
        self._lost = 0.0
        self._lock = threading.Lock()

    @property
    def pauses(self) -> int:
        return len(self._pauses)

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        pause = object()
        try:
            with self._lock:
                if not self._pauses:
                    self._paused_at = time.perf_counter()
                self._pauses.add(pause)
            yield
        finally:
            self._end({pause})

    def after_fork(self) -> None:
        """The threads that would have ended the pauses, or freed the lock, are not in the child."""
        self._lock = threading.Lock()
        self._end(self._pauses.copy())

    def _end(self, pauses: set[object]) -> None:
        with self._lock:
            if self._pauses and self._pauses <= pauses:
                self._lost += time.perf_counter() - self._paused_at
            self._pauses -= pauses


clock = _Clock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=clock.after_fork)
