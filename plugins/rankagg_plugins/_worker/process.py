"""The parent's side of one worker process."""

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
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from rankagg_plugins._worker import serving

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {serving.__name__} import serve; serve()"
# Python closes its files a moment before it exits.
_SECONDS_TO_EXIT = 1.0
_LONGEST_QUOTE = 300

_idle: dict[int, list["Worker"]] = {}  # By process, so that a fork starts workers of its own.


class Worker:
    """A Python process, deaf to Ctrl-C, with a folder for its temporary files and its stderr."""

    def __init__(self) -> None:
        with ExitStack() as undo:
            self._scratch = Path(tempfile.mkdtemp(prefix="rankagg-"))
            undo.callback(shutil.rmtree, self._scratch)
            with (self._scratch / "stderr").open("wb") as stderr:
                self._process = subprocess.Popen(
                    # Like `import`, this passes over entries that are no strings.
                    [_python(), "-c", _PROGRAM, *(p for p in sys.path if isinstance(p, str))],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=stderr,
                    env=os.environ | {"TMPDIR": str(self._scratch), "PYTHONSAFEPATH": "1"},
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            undo.pop_all()
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @classmethod
    def available(cls) -> "Worker":
        """One that was kept and is still alive, or a new one."""
        waiting = _idle.setdefault(os.getpid(), [])
        with suppress(IndexError):
            while (worker := waiting.pop())._process.poll() is not None:
                worker.kill()
            return worker
        return cls()

    def begin(self, job: object) -> None:
        """Hand over a job, without waiting for the process to be ready for it."""
        arguments = self._process.stdin, pickle.dumps(job)
        threading.Thread(target=serving.send, args=arguments, daemon=True).start()

    def how_it_ended(self) -> str:
        """Its signal or exit status, and its last words."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_EXIT)
            serving.kill_with_children(self._process.pid)  # Its children may have outlived it.
        status, lines = self._process.returncode, []
        if status is None:
            text = "stopped answering"
        elif status >= 0:
            text = f"ended with exit status {status}"
        elif status == -signal.SIGKILL:
            text = "was killed, as happens when memory runs out"
        else:
            text = f"crashed ({signal.strsignal(-status)})"
        with suppress(OSError):
            lines = (self._scratch / "stderr").read_text(errors="replace").strip().splitlines()
        return f"{text}. It last said: {lines[-1][:_LONGEST_QUOTE]!r}" if lines else text

    def keep(self) -> None:
        _idle[os.getpid()].append(self)

    def kill(self) -> None:
        # Some time after it was waited for, its number may be another's.
        if self._process.returncode is None:
            serving.kill_with_children(self._process.pid)
        self._listener.join()
        with suppress(OSError):
            self._process.__exit__(None, None, None)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _listen(self) -> None:
        stream = self._process.stdout
        assert stream is not None
        try:
            if any(line.endswith(serving.GREETING) for line in stream):
                serving.receive(stream, self.inbox)
        finally:
            self.inbox.put(("ended", None))


def _python() -> str:
    """The interpreter. In an embedding program, `sys.executable` is empty or that program."""
    home, version = Path(sys.exec_prefix), "python{}.{}".format(*sys.version_info)
    own = Path(sys.executable or "")
    places = [home / "bin" / version, home / "Scripts" / "python.exe", home / "python.exe"]
    if own.name.lower().startswith("python") and not getattr(sys, "frozen", False):
        places.insert(0, own)
    for place in places:
        if place.is_file():
            return str(place)
    raise OSError(f"sys.executable is {sys.executable!r}, and {home} has no Python either")


@atexit.register
def _kill_idle() -> None:
    for worker in _idle.pop(os.getpid(), ()):
        worker.kill()
