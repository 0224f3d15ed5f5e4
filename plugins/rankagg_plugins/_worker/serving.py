"""The worker's side, and what both sides need to talk and to end."""

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
from contextlib import suppress
from typing import IO, Any

GREETING = b"rankagg worker\n"
"""Messages follow this. What comes before it was printed while Python started."""


def serve() -> None:
    """Do jobs until the parent goes, and then end, even in the middle of one."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a back end prints must not enter the channel.
    channel.write(GREETING)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def follow_parent() -> None:
        try:
            receive(sys.stdin.buffer, jobs)
        finally:
            shutil.rmtree(os.environ["TMPDIR"], ignore_errors=True)
            kill_with_children(os.getpid())

    threading.Thread(target=follow_parent, daemon=True).start()
    while True:
        try:
            pickle.loads(jobs.get())(lambda content: send(channel, ("report", content)))
            send(channel, ("finished", None))
        except BaseException as error:
            send(channel, ("failed", f"{type(error).__name__}: {error}"))


def send(stream: IO[bytes], message: object) -> None:
    whole = pickle.dumps(message)  # Half a message would spoil those after it.
    with suppress(OSError, ValueError):  # The other side is gone, which the listener reports.
        stream.write(whole)
        stream.flush()


def receive(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(stream))


def kill_with_children(pid: int) -> None:
    """End a worker, and the GLPK or CBC that it may have started."""
    if sys.platform == "win32":
        kill_tree(pid)
    else:
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def kill_tree(pid: int) -> None:
    """For systems that have no process groups."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in [*root.children(recursive=True), root]:
            with suppress(psutil.Error):
                process.kill()
