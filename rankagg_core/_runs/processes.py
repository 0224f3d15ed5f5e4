"""`--jobs`: worker processes on this machine.

They are loky's, which unlike multiprocessing's do not run the user's script again.
"""

import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker

import loky
import psutil

from rankagg_core._model.result import Record
from rankagg_core._runs.job import Task
from rankagg_core._runs.pool import Pool, perform_remotely
from rankagg_core._runs.shipping import Plugins

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class ProcessPool(Pool):
    """An executor for each worker: a death breaks an executor, and so costs one job only."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._plugins = Plugins.of_this_process()
        # A worker that is killed cannot remove its own temporary files.
        self._scratch = tempfile.mkdtemp(prefix="rankagg-")
        self._started: list[loky.ProcessPoolExecutor] = []
        self._idle: list[loky.ProcessPoolExecutor] = []
        self._busy: dict[Future[Record], loky.ProcessPoolExecutor] = {}

    def capacity(self) -> int:
        return self._size

    def submit(self, task: Task) -> Future[Record]:
        executor = self._idle.pop() if self._idle else self._start()
        try:
            with _ctrl_c_held_back():
                future: Future[Record] = executor.submit(perform_remotely, self._plugins, *task)
        except BrokenExecutor:  # The worker died while it had nothing to do.
            return self.submit(task)
        self._busy[future] = executor
        return future

    def collect(self, future: Future[Record]) -> Record | None:
        executor = self._busy.pop(future)
        if isinstance(future.exception(), BrokenExecutor):
            return None
        self._idle.append(executor)
        return future.result()

    def close(self) -> None:
        try:
            for executor in self._started:
                executor.shutdown(kill_workers=executor not in self._idle)
        finally:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _start(self) -> loky.ProcessPoolExecutor:
        share = str(max(1, loky.cpu_count() // self._size))
        executor = loky.ProcessPoolExecutor(
            max_workers=1,
            initializer=_follow,
            initargs=(os.getpid(), self._scratch),
            env={name: os.environ.get(name, share) for name in _THREAD_VARIABLES}
            | {"TMPDIR": self._scratch, "RANKAGG_JOBS_AT_ONCE": str(self._size)},
        )
        self._started.append(executor)
        return executor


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
