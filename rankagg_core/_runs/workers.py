"""Chooses where the jobs run."""

import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TypeAlias

from rankagg_core._model.result import Record
from rankagg_core._runs.job import Task
from rankagg_core._runs.serial import this_process
from rankagg_core._support.errors import InputError
from rankagg_core._support.extras import require_modules

PerformAll: TypeAlias = Callable[[Iterable[Task]], Iterator[Record]]


def choose_workers(
    jobs: int, scheduler: str | None, note: Callable[[str], object]
) -> AbstractContextManager[PerformAll]:
    """Check the choice now. The workers start and stop with the returned context."""
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"The number of jobs must be a whole number, 1 or more, not {jobs!r}.")
    if scheduler is None:
        if jobs > 1 and multiprocessing.current_process().daemon:
            note("A daemonic process may start no workers, so the jobs run one at a time.")
            jobs = 1
        return this_process() if jobs == 1 else _local_processes(jobs)
    if jobs != 1:
        raise InputError("Give --jobs or --scheduler, not both: a cluster has its own workers.")
    if not scheduler.strip():
        raise InputError("The scheduler's address is empty. Give the one that Dask printed.")
    require_modules("distributed")
    return _cluster(scheduler, note)


@contextmanager
def _local_processes(jobs: int) -> Iterator[PerformAll]:
    from rankagg_core._runs.processes import ProcessPool

    with closing(ProcessPool(jobs)) as pool:
        yield pool.perform_all


@contextmanager
def _cluster(address: str, note: Callable[[str], object]) -> Iterator[PerformAll]:
    from rankagg_core._runs.cluster import ClusterPool

    with closing(ClusterPool(address, note)) as pool:
        yield pool.perform_all
