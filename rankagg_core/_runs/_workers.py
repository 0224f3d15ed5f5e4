"""Chooses where the jobs run."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TypeAlias

from rankagg_core._errors import InputError
from rankagg_core._extras import require_extra
from rankagg_core._runs._job import Record, Task
from rankagg_core._runs._serial import this_process

PerformAll: TypeAlias = Callable[[Iterable[Task]], Iterator[Record]]


def choose_workers(
    jobs: int, scheduler: str | None, note: Callable[[str], object]
) -> AbstractContextManager[PerformAll]:
    """Check the choice now. The workers start and stop with the returned context."""
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"The number of jobs must be a whole number, 1 or more, not {jobs!r}.")
    if scheduler is None:
        return this_process() if jobs == 1 else _local_processes(jobs)
    if jobs != 1:
        raise InputError("Give --jobs or --scheduler, not both: a cluster has its own workers.")
    if not scheduler.strip():
        raise InputError("The scheduler's address is empty. Give the one that Dask printed.")
    require_extra("cluster", "distributed")
    return _cluster(scheduler, note)


@contextmanager
def _local_processes(jobs: int) -> Iterator[PerformAll]:
    from rankagg_core._runs._processes import ProcessPool

    with closing(ProcessPool(jobs)) as pool:
        yield pool.perform_all


@contextmanager
def _cluster(address: str, note: Callable[[str], object]) -> Iterator[PerformAll]:
    from rankagg_core._runs._cluster import ClusterPool

    with closing(ClusterPool(address, note)) as pool:
        yield pool.perform_all
