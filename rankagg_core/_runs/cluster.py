"""`--scheduler`: the workers of a Dask cluster. Data and plugins travel with each job."""

import logging
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from importlib import metadata

import distributed

from rankagg_core._model.result import Record
from rankagg_core._runs.job import Task
from rankagg_core._runs.pool import Pool, perform_remotely
from rankagg_core._runs.shipping import Plugins
from rankagg_core._support.errors import InputError, RankaggError

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1.0
# Enough queued jobs that a worker does not wait for a round trip after a quick one.
_JOBS_PER_WORKER = 4


class ClusterPool(Pool):
    """A connection to a scheduler that the user started. Workers may join and leave."""

    def __init__(self, address: str, note: Callable[[str], object]) -> None:
        self._address = address
        self._note = note
        self._plugins = Plugins.of_this_process()
        try:
            self._client = distributed.Client(
                address, timeout=_SECONDS_TO_CONNECT, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {error}. Give the address that "
                "`dask scheduler` printed, such as tcp://127.0.0.1:8786."
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._workers: set[str] | None = None
        self._next_count = 0.0

    def capacity(self) -> int:
        if time.monotonic() >= self._next_count:
            self._count_workers()
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return _JOBS_PER_WORKER * max(1, len(self._workers or ()))

    def submit(self, task: Task) -> Future[Record]:
        with warnings.catch_warnings():
            # Dask would have large data scattered, but that is lost when its worker dies.
            warnings.filterwarnings("ignore", "Sending large graph")
            future: Future[Record] = self._executor.submit(perform_remotely, self._plugins, *task)
        return future

    def collect(self, future: Future[Record]) -> Record | None:
        if future.cancelled():
            raise self._lost()
        return None if isinstance(future.exception(), distributed.KilledWorker) else future.result()

    def close(self) -> None:
        """Disconnect, without the traceback that is logged for each result still on its way."""
        log = logging.getLogger("tornado.application")
        was_disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled

    def _count_workers(self) -> None:
        if self._client.status != "running":
            raise self._lost()
        try:
            workers = set(self._client.nthreads())
        except OSError:
            raise self._lost() from None
        if not workers and self._workers != workers:
            self._note(f"Waiting for a worker. Start one with: dask worker {self._address}")
        if joined := workers - (self._workers or set()):
            self._check_versions(sorted(joined))
        self._workers = workers

    def _check_versions(self, workers: list[str]) -> None:
        ours = metadata.version("rankagg")
        found = self._client.run(metadata.version, "rankagg", workers=workers, on_error="return")
        for worker, theirs in found.items():
            # Any other error is a worker that has just died, which Dask deals with.
            if isinstance(theirs, str | ImportError) and theirs != ours:
                has = f"rankagg {theirs}" if isinstance(theirs, str) else "no rankagg"
                raise InputError(f"The worker {worker} has {has}. Install rankagg {ours} there.")

    def _lost(self) -> RankaggError:
        return RankaggError(
            f"Lost the Dask scheduler at {self._address}. The finished jobs are saved: "
            "start it again, then run again to resume."
        )
