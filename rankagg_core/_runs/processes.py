"""`--jobs`: worker processes on this machine."""

from concurrent.futures import BrokenExecutor, Executor, Future

from rankagg_core._model.result import Record
from rankagg_core._registry.shipping import Plugins
from rankagg_core._runs.job import Task
from rankagg_core._runs.pool import Pool, perform_remotely
from rankagg_core._support.processes import Processes, submit


class ProcessPool(Pool):
    """Starts workers as jobs need them, and replaces those that die."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._plugins = Plugins.of_this_process()
        self._processes = Processes(size)
        self._idle: list[Executor] = []
        self._busy: dict[Future[Record], Executor] = {}

    def capacity(self) -> int:
        return self._size

    def submit(self, task: Task) -> Future[Record]:
        executor = self._idle.pop() if self._idle else self._processes.start()
        try:
            future = submit(executor, perform_remotely, self._plugins, *task)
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
        self._processes.close(self._idle)
