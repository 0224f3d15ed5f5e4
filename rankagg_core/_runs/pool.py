"""Keeps other processes supplied with jobs, whether they are local or on a cluster."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import lru_cache
from typing import Any

from rankagg_core._interfaces.blame import describe_crash
from rankagg_core._model.profile import Profile
from rankagg_core._model.result import Record
from rankagg_core._registry.shipping import Plugins
from rankagg_core._runs.job import Job, Task, perform

_SECONDS_BETWEEN_REFILLS = 1.0

_install = lru_cache(maxsize=1)(Plugins.install)


def perform_remotely(plugins: Plugins, job: Job, profile: Profile) -> Record:
    """What a worker runs."""
    try:
        _install(plugins)
    except Exception as error:
        return job.failure(f"The worker could not load a plugin: {describe_crash(error)}")
    return perform(job, profile)


class Pool(ABC):
    """Worker processes, any of which may die."""

    @abstractmethod
    def capacity(self) -> int:
        """How many jobs to have under way."""

    @abstractmethod
    def submit(self, task: Task) -> Future[Any]:
        """Start `perform_remotely`."""

    @abstractmethod
    def collect(self, future: Future[Any]) -> Record | None:
        """A finished job's record, or None if its worker died."""

    def perform_all(self, tasks: Iterable[Task]) -> Iterator[Record]:
        """Yield a record for each task, as they finish.

        A job that lost its worker may be the cause, or may only have shared memory with the
        cause. It gets a second try at the end, alone.
        """
        suspects = []
        for task, record in self._attempts(iter(tasks)):
            if record is None:
                suspects.append(task)
            else:
                yield record
        for job, profile in suspects:
            [(_, record)] = self._attempts(iter([(job, profile)]))
            yield record or job.failure(
                "The worker process died, and so did the one that tried again. The job may "
                "need more memory, or a solver may have crashed."
            )

    def _attempts(self, waiting: Iterator[Task]) -> Iterator[tuple[Task, Record | None]]:
        running: dict[Future[Any], Task] = {}
        while True:
            for task in itertools.islice(waiting, max(0, self.capacity() - len(running))):
                running[self.submit(task)] = task
            if not running:
                return
            for future in wait(running, _SECONDS_BETWEEN_REFILLS, FIRST_COMPLETED).done:
                yield running.pop(future), self.collect(future)
