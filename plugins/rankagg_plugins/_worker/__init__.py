"""Runs a function in a process that can be killed.

No back end keeps to its time limit in every phase, and none hears Ctrl-C through Python. In a
process of its own it reports as it goes and is stopped from outside. One that finishes its job
is kept for the next, as starting takes longer than a small solve.

The pools of multiprocessing and loky would not do: they return one result for a job, and cannot
start inside another pool's daemonic process.
"""

import queue
from collections.abc import Callable, Generator
from typing import TypeVar

from rankagg_core import Context, RankaggError
from rankagg_plugins._worker.process import Worker

M = TypeVar("M")
Job = Callable[[Callable[[M], None]], None]
"""A picklable function that reports through the function that it is given."""

_POLL_SECONDS = 0.02


class WorkerError(RankaggError):
    """The job raised an error, or its process died or could not start."""


def reports(
    job: Job[M], context: Context, meanwhile: Callable[[], bool] | None = None
) -> Generator[M, None, None]:
    """Yield what `job` reports until it ends, the context says stop, or the iterator is closed.

    `meanwhile` is called whenever there is nothing to report, until it returns False. Each call
    should take a moment only.
    """
    if context.should_stop():
        return
    try:
        worker = Worker.available()
    except (OSError, ValueError) as error:
        raise WorkerError(f"The back end's process could not start: {error}.") from error
    finished = False
    try:
        worker.begin(job)
        while not finished and not context.should_stop():
            try:
                kind, content = worker.inbox.get(not meanwhile, _POLL_SECONDS)
            except queue.Empty:
                if meanwhile and not meanwhile():
                    meanwhile = None
                continue
            if kind == "ended":
                raise WorkerError(f"The back end's process {worker.how_it_ended()}.")
            if kind == "failed":
                raise WorkerError(f"The back end failed: {content.rstrip('.')}.")
            finished = kind == "finished"
            if not finished:
                yield content
    finally:
        if finished:
            worker.keep()
        else:
            worker.kill()
