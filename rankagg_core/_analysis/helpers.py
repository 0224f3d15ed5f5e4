"""Shares numbered pieces of work with other processes, where there is enough of it.

Helpers only ever save time. This process does every piece that they have not delivered, so one
that cannot start, lacks a plugin or dies changes nothing, and errors are raised here.
"""

import statistics
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, closing, suppress
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

from rankagg_core._interfaces.context import Context
from rankagg_core._support.clock import clock

T = TypeVar("T")
Work: TypeAlias = Callable[[int, Context], T]
"""Does the piece with this number, and stops early if the context says so."""

# A helper takes about half of this to start.
_WORTH_HELPERS = 4.0
# The pace is judged on this many pieces. A helper gets this many seconds' work at a time.
_FIRST_PIECES, _BATCH_SECONDS = 3, 0.25
# Each helper holds its own copy of the data and the tables.
_MOST_PROCESSES = 8


def shared_out(
    work: Work[T], pieces: int, context: Context, jobs: int | None
) -> Generator[tuple[int, T], None, None]:
    """Yield each piece's number and outcome once, in any order, until the context says stop."""
    fresh, done, paces = deque(range(pieces)), set[int](), list[float]()
    helpers: _Helpers[T] | None = None
    with ExitStack() as stack:
        while len(done) < pieces:
            piece = fresh.popleft() if fresh else max(helpers.lent - done if helpers else ())
            began = clock.now()
            outcomes = [] if context.should_stop() else [(piece, work(piece, context))]
            paces = [*paces[-50:], clock.now() - began]
            if stopped := context.should_stop():
                outcomes = []
            pace = max(statistics.median(paces), 1e-4)
            ahead = min(pace * len(fresh), context.seconds_left or float("inf"))
            if not (helpers or stopped) and len(paces) >= _FIRST_PIECES and ahead > _WORTH_HELPERS:
                helpers = stack.enter_context(closing(_Helpers(work, jobs)))
            if helpers:
                outcomes += helpers.exchange(fresh, batch=1 + int(_BATCH_SECONDS / pace))
            for piece, outcome in outcomes:
                if piece not in done:
                    done.add(piece)
                    yield piece, outcome
            if stopped:
                return


class _Helpers(Generic[T]):
    def __init__(self, work: Work[T], jobs: int | None) -> None:
        import cloudpickle

        from rankagg_core._registry.shipping import Plugins
        from rankagg_core._support.processes import Processes, free_cores

        self.lent: set[int] = set()
        self._queues: dict[Executor, deque[Future[list[tuple[int, T]]]]] = {}
        self._processes: Processes | None = None
        size = jobs or min(free_cores(), _MOST_PROCESSES)
        with suppress(Exception):
            if size > 1:
                shipment = Plugins.of_this_process(), cloudpickle.dumps(work)
                self._processes = Processes(size)
                self._path = Path(self._processes.scratch) / "work"
                self._path.write_bytes(cloudpickle.dumps(shipment))
                self._queues = {self._processes.start(): deque() for _ in range(size - 1)}

    def exchange(self, fresh: deque[int], batch: int) -> list[tuple[int, T]]:
        """Take what is finished, and keep two batches with each helper."""
        from rankagg_core._support.processes import submit

        outcomes = []
        for executor, queue in list(self._queues.items()):
            try:
                while queue and queue[0].done():
                    outcomes += queue.popleft().result()
                while fresh and len(queue) < 2:
                    pieces = [fresh.popleft() for _ in range(min(batch, len(fresh)))]
                    self.lent.update(pieces)
                    queue.append(submit(executor, _help, self._path, pieces))
            except (Exception, SystemExit):
                del self._queues[executor]
        return outcomes

    def close(self) -> None:
        if self._processes:
            self._processes.close()


def _help(path: Path, pieces: list[int]) -> list[tuple[int, Any]]:
    return [(piece, _unpacked(path)(piece, Context())) for piece in pieces]


@cache
def _unpacked(path: Path) -> Work[Any]:
    import cloudpickle

    plugins, pickled = cloudpickle.loads(path.read_bytes())
    plugins.install()
    work: Work[Any] = cloudpickle.loads(pickled)
    return work
