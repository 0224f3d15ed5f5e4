"""Runs jobs one after another in this process."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rankagg_core._model.result import Record
from rankagg_core._runs.job import Task, perform
from rankagg_core._support.interrupt import on_interrupt


@contextmanager
def this_process() -> Iterator[Callable[[Iterable[Task]], Iterator[Record]]]:
    """Take Ctrl-C from `aggregate`, which would return a job that it cut short as a result."""
    pressed = threading.Event()

    def interrupt(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    def perform_all(tasks: Iterable[Task]) -> Iterator[Record]:
        for task in tasks:
            record = perform(*task)
            # Compiled code can swallow the exception, or turn it into another.
            if pressed.is_set():
                raise KeyboardInterrupt
            yield record

    with on_interrupt(interrupt):
        yield perform_all
