"""Runs a function in a process that can be killed.

No back end keeps to its time limit in every phase, and none hears Ctrl-C through Python. In a
process of its own it reports as it goes and is stopped from outside. One that finishes its job
is kept for the next, as starting takes longer than a small solve.
"""

import atexit
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import IO, Any, TypeVar

from rankagg_core import Context, RankaggError

M = TypeVar("M")
Job = Callable[[Callable[[M], None]], None]
"""A picklable function that reports through the function that it is given."""

_POLL_SECONDS = 0.02
_idle: dict[int, list["_Worker"]] = {}  # By process, so that a fork starts workers of its own.


class WorkerError(RankaggError):
    """The job raised an error, or its process died."""


def reports(
    job: Job[M], context: Context, meanwhile: Callable[[], bool] | None = None
) -> Generator[M, None, None]:
    """Yield what `job` reports until it ends, the context says stop, or the iterator is closed.

    `meanwhile` is called whenever there is nothing to report, until it returns False. Each call
    should take a moment only.
    """
    if context.should_stop():
        return
    worker = _Worker.available()
    finished = False
    try:
        threading.Thread(target=_send, args=(worker.process.stdin, job), daemon=True).start()
        while not finished and not context.should_stop():
            try:
                kind, content = worker.inbox.get(not meanwhile, _POLL_SECONDS)
            except queue.Empty:
                if meanwhile and not meanwhile():
                    meanwhile = None
                continue
            if kind == "failed":
                raise WorkerError(f"The back end failed: {content}")
            finished = kind == "finished"
            if not finished:
                yield content
    finally:
        if finished:
            _idle[os.getpid()].append(worker)
        else:
            worker.kill()


class _Worker:
    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="rankagg-")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": self._scratch},
            start_new_session=True,
        )
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @classmethod
    def available(cls) -> "_Worker":
        waiting = _idle.setdefault(os.getpid(), [])
        with suppress(IndexError):
            while (worker := waiting.pop()).process.poll() is not None:
                worker.kill()
            return worker
        return cls()

    def _listen(self) -> None:
        _receive(self.process.stdout, self.inbox)
        self.inbox.put(("failed", "its process ended early. It may have run out of memory."))

    def kill(self) -> None:
        if self.process.poll() is None:
            _kill_with_children(self.process.pid)
        self._listener.join()
        with suppress(OSError):
            self.process.__exit__(None, None, None)
        shutil.rmtree(self._scratch, ignore_errors=True)


@atexit.register
def _kill_idle() -> None:
    for worker in _idle.pop(os.getpid(), ()):
        worker.kill()


def _kill_with_children(pid: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


def _send(stream: IO[bytes], message: object) -> None:
    with suppress(OSError, ValueError):  # The other side is gone, which the listener reports.
        pickle.dump(message, stream)
        stream.flush()


def _receive(stream: IO[bytes] | None, inbox: "queue.SimpleQueue[Any]") -> None:
    assert stream is not None
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(stream))


def _serve() -> None:
    """The worker's side. It ends itself when its parent goes, even in the middle of a job."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a back end prints must not enter the channel.
    jobs: queue.SimpleQueue[Job[object]] = queue.SimpleQueue()

    def follow_parent() -> None:
        try:
            _receive(sys.stdin.buffer, jobs)
        finally:
            shutil.rmtree(os.environ["TMPDIR"], ignore_errors=True)
            _kill_with_children(os.getpid())

    threading.Thread(target=follow_parent, daemon=True).start()
    while True:
        try:
            jobs.get()(lambda content: _send(channel, ("report", content)))
            _send(channel, ("finished", None))
        except Exception as error:
            _send(channel, ("failed", f"{type(error).__name__}: {error}."))
