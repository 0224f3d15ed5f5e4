"""The clock behind time limits. It stands still during one-off work such as compilation."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self.pauses = 0
        self._paused_at = 0.0
        self._lost = 0.0
        self._lock = threading.Lock()

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self.pauses else time.perf_counter()) - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self.pauses:
                self._paused_at = time.perf_counter()
            self.pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self.pauses -= 1
                if not self.pauses:
                    self._lost += time.perf_counter() - self._paused_at


clock = _Clock()
