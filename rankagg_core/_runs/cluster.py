"""`--scheduler`: the workers of a Dask cluster. Data and plugins travel with each job."""

import logging
import pickle
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from importlib import metadata
from typing import Any

import attrs
import distributed

from rankagg_core._model.result import Record
from rankagg_core._registry.shipping import Plugins
from rankagg_core._runs import cluster_worker
from rankagg_core._runs.job import Task
from rankagg_core._runs.pool import Pool
from rankagg_core._support.errors import InputError, RankaggError
from rankagg_core._support.wording import listed

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1.0
# Far longer than a scheduler that is only busy keeps silent.
_SECONDS_TO_ANSWER = 30
_SECONDS_TO_LEAVE = 2
# Enough queued jobs that a worker does not wait for a round trip after a quick one.
_JOBS_PER_WORKER = 4
_SAME_VERSIONS = (
    f"Give the scheduler and each worker Python {sys.version_info.major}.{sys.version_info.minor} "
    f"and distributed {distributed.__version__}, as here."
)


@attrs.frozen
class _Call:
    """A call that is made by unpickling it. A scheduler opens what it passes on, and would need
    rankagg to do so; `pickle.loads` and some bytes it can always open."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self.function, self.arguments


def _sealed(function: Callable[..., object], *arguments: object) -> tuple[Any, bytes]:
    return pickle.loads, pickle.dumps(_Call(function, arguments))


class _Client(distributed.Client):  # type: ignore[misc]
    """Dask's client, but for how it fails and leaves."""

    def start(self, **options: object) -> None:
        try:
            with warnings.catch_warnings():
                # Most mismatches do no harm, and one that does is named in the error.
                warnings.filterwarnings("ignore", "Mismatched versions")
                super().start(**options)
        except BaseException:
            self.leave()  # Left half open, it would hold up the end of the process.
            raise

    def leave(self) -> None:
        """Close, without the traceback that is logged for each result still on its way."""
        with _silenced("tornado.application"), _silenced("distributed.client"):
            with suppress(TimeoutError):
                self.close(_SECONDS_TO_LEAVE)
            self.status = "closed"


class ClusterPool(Pool):
    """A connection to a scheduler that the user started. Workers may join and leave."""

    def __init__(self, address: str, note: Callable[[str], object]) -> None:
        self._address = address
        self._note = note
        self._plugins = Plugins.of_this_process()
        self._run = f"rankagg-{uuid.uuid4().hex}"
        try:
            self._client = _Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            found = self._ask(_SECONDS_TO_CONNECT, "versions")
            self._version = found["packages"]["distributed"]
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}: {str(error) or 'it does not answer'}"
                ". Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
            ) from None
        except Exception as error:
            raise InputError(
                f"The Dask scheduler at {address} does not work with this client: "
                f"{_described(error)}. {_SAME_VERSIONS}"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._workers: set[str] | None = None
        self._next_count = 0.0

    def capacity(self) -> int:
        if time.monotonic() >= self._next_count:
            self._count_workers()
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return _JOBS_PER_WORKER * max(1, len(self._workers or ()))

    def submit(self, task: Task) -> Future[Any]:
        call = _sealed(cluster_worker.attempt, self._run, self._plugins, *task)
        with warnings.catch_warnings():
            # Dask would have large data scattered, but that is lost when its worker dies.
            warnings.filterwarnings("ignore", "Sending large graph")
            future: Future[Any] = self._executor.submit(*call)
        return future

    def collect(self, future: Future[Any]) -> Record | None:
        if future.cancelled():
            raise self._lost()
        if isinstance(error := future.exception(), distributed.KilledWorker):
            return None
        if error:
            self._workers = None  # One that has just joined may be the cause.
            self._count_workers()
            raise InputError(
                f"The Dask cluster at {self._address} could not run a job: "
                f"{_described(error)}. {_SAME_VERSIONS}"
            ) from error
        record: Record | None = future.result()
        return record

    def close(self) -> None:
        """Disconnect, which cancels the jobs that have begun."""
        with suppress(OSError, RuntimeError):
            self._ask(_SECONDS_TO_LEAVE, "set_metadata", keys=[self._run], value={})
        self._client.leave()

    def _ask(self, seconds: float, question: str, **arguments: object) -> Any:
        if self._client.status != "running":
            raise ConnectionError
        handler = getattr(self._client.scheduler, question)
        return self._client.sync(handler, callback_timeout=seconds, **arguments)

    def _count_workers(self) -> None:
        try:
            workers = set(self._ask(_SECONDS_TO_ANSWER, "ncores"))
        except TimeoutError:
            raise self._lost(f", which has not answered for {_SECONDS_TO_ANSWER} s") from None
        except OSError:
            raise self._lost() from None
        if not workers and self._workers != workers:
            self._note(f"Waiting for a worker. Start one with: dask worker {self._address}")
        if joined := workers - (self._workers or set()):
            self._check(sorted(joined))
        self._workers = workers

    def _check(self, workers: list[str]) -> None:
        """Refuse a worker that cannot do the jobs, and warn of one that may not do all."""
        ours = metadata.version("rankagg")
        for worker, theirs in self._call_on(workers, metadata.version, "rankagg").items():
            if theirs != ours:
                has = f"rankagg {theirs}" if isinstance(theirs, str) else "no rankagg"
                raise InputError(f"The worker {worker} has {has}. Install rankagg {ours} there.")
        for worker, lacks in self._call_on(workers, Plugins.lacking, self._plugins).items():
            if isinstance(lacks, Exception):
                raise InputError(
                    f"The worker {worker} cannot load rankagg: {_described(lacks)}. "
                    f"Install rankagg {ours} there again."
                )
            if lacks:
                self._note(f"The worker {worker} lacks the plugins of {listed(lacks)}.")

    def _call_on(
        self, workers: list[str], function: Callable[..., object], argument: object
    ) -> dict[str, Any]:
        """Each worker's answer or error. Dask deals with one that is dead or frozen."""
        with suppress(OSError):
            answers = self._client.sync(
                self._client.run,
                *_sealed(function, argument),
                workers=workers,
                on_error="return",
                callback_timeout=_SECONDS_TO_CONNECT,
            )
            return {name: each for name, each in answers.items() if not isinstance(each, OSError)}
        return {}

    def _lost(self, how: str = "") -> RankaggError:
        versions = f" It has distributed {self._version}. {_SAME_VERSIONS}"
        return RankaggError(
            f"Lost the Dask scheduler at {self._address}{how}. The finished jobs are saved: "
            "start it again, then run again to resume."
            + versions
            * (self._version != distributed.__version__)
        )


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}"


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    log = logging.getLogger(name)
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled
