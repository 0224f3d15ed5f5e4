"""What the workers of a Dask cluster run."""

import os
import threading
from functools import lru_cache

import distributed

from rankagg_core._model.profile import Profile
from rankagg_core._model.result import Record
from rankagg_core._registry.shipping import Plugins
from rankagg_core._runs.job import Job
from rankagg_core._runs.pool import perform_remotely
from rankagg_core._support.interrupt import abandoned
from rankagg_core._support.wording import listed

# The registry and the clock belong to a whole process, and a Dask worker has threads.
_one_job_at_a_time = threading.Lock()
lacking = lru_cache(maxsize=1)(Plugins.lacking)


def attempt(run: str, plugins: Plugins, job: Job, profile: Profile) -> Record | None:
    """Perform a job, unless this attempt at it was begun before, or is no longer wanted.

    Dask hands the tasks of a dead worker to the next, so one fatal job would kill several. Each
    attempt therefore leaves a mark on the scheduler, under the name of the run.
    """
    worker, client = distributed.get_worker(), distributed.get_client()
    key, cancelled = worker.get_current_task(), threading.Event()
    task = worker.state.tasks[key]

    def is_cancelled() -> bool:
        if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
            cancelled.set()
        return cancelled.is_set()

    with _one_job_at_a_time:
        if is_cancelled() or client.get_metadata([run, key], False):
            return None
        client.set_metadata([run, key], True)
        if limit := worker.memory_manager.memory_limit:
            os.environ.setdefault("RANKAGG_MEMORY_GB", str(limit / 2e9))
        before = abandoned.set(is_cancelled)
        try:
            record = perform_remotely(plugins, job, profile)
        finally:
            abandoned.reset(before)
    if record["status"] == "failed":
        lacks = f", which lacks {listed(lacking(plugins))}" if lacking(plugins) else ""
        record["error"] += f" (On the worker {worker.address}{lacks}.)"
    return None if cancelled.is_set() else record
