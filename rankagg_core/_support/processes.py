"""Worker processes on this machine, which leave Ctrl-C to this one and end with it.

They are loky's, which unlike multiprocessing's do not run the user's script again.
"""

import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from multiprocessing import current_process, resource_tracker
from typing import TypeVar

import loky
import psutil

T = TypeVar("T")

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_JOBS_AT_ONCE = "RANKAGG_JOBS_AT_ONCE"


class Processes:
    """An executor for each worker: a death breaks an executor, and so costs one task only."""

    def __init__(self, size: int) -> None:
        self._size = size
        # A worker that is killed cannot remove its own temporary files.
        self.scratch = tempfile.mkdtemp(prefix="rankagg-")
        self._started: list[loky.ProcessPoolExecutor] = []

    def start(self) -> Executor:
        """One more worker, with its share of the cores and the memory."""
        share = str(max(1, loky.cpu_count() // self._size))
        executor: Executor = loky.ProcessPoolExecutor(
            max_workers=1,
            initializer=_follow,
            initargs=(os.getpid(), self.scratch),
            env={name: os.environ.get(name, share) for name in _THREAD_VARIABLES}
            | {"TMPDIR": self.scratch, _JOBS_AT_ONCE: str(self._size)},
        )
        self._started.append(executor)
        return executor

    def close(self, idle: Collection[Executor] = ()) -> None:
        """End the idle workers, and kill the others."""
        try:
            for executor in self._started:
                executor.shutdown(kill_workers=executor not in idle)
        finally:
            shutil.rmtree(self.scratch, ignore_errors=True)


def submit(executor: Executor, function: Callable[..., T], *arguments: object) -> Future[T]:
    """Give a worker a task. Its process starts with the first."""
    with _ctrl_c_held_back():
        return executor.submit(function, *arguments)


def free_cores() -> int:
    """How many processes may work at once. One that is a worker itself starts no others."""
    is_worker = current_process().daemon or _JOBS_AT_ONCE in os.environ
    return 1 if is_worker else int(loky.cpu_count())


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A process started in this block inherits the mask, so it is quiet while it starts up."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # Its first start would clear the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(parent: int, scratch: str) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        if os.name == "posix":
            while os.getppid() == parent:
                time.sleep(0.5)
        else:  # There the parent may be a launcher, and an orphan keeps its parent's number.
            with suppress(psutil.NoSuchProcess):
                psutil.Process(parent).wait()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
