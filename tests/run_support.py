"""Configs, a plugin that misbehaves on request, and child processes, for the tests of runs."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

GRID = """
seed = 3

[[data]]
name = "noise"
generator = "two-level-mallows"
repeats = 3
options = { items = 6, rankings = 4, phi1 = [0.5, 1.0] }

[[run]]
distance = "kendall"
pipelines = ["pick-random", "pick-best"]
"""

NO_PAGE = "import sys; sys.modules['jinja2'] = None"

PLUGIN = '''
import os
import tempfile
import time
from pathlib import Path

import attrs

from rankagg_core import Distance
from rankagg_core import Ranking
from rankagg_core import Solution
from rankagg_core import Solver
from rankagg_core import register


@register
class Shift(Distance):
    """Needs no compiled code, so a new process starts quickly."""

    name = "shift"

    def between(self, candidate, given):
        return abs(candidate.positions - given.positions).sum()


@attrs.frozen
class Probe(Solver):
    """A random order. While the file `flag` exists, it says who it is and then does `act`."""

    name = "probe"
    act: str = "nothing"
    flag: str = "flag"

    def solve(self, problem, context):
        flag = Path(self.flag)
        if flag.exists():
            if self.act in ("wait", "swallow"):
                tempfile.mkdtemp(prefix="probe-")
            flag.with_name(f"{os.getpid()}.pid").touch()
            if self.act == "share":
                context.note(f"one of {os.environ['RANKAGG_JOBS_AT_ONCE']}")
            if self.act == "raise":
                raise RuntimeError("as asked")
            if self.act == "exit":
                os._exit(3)
        while flag.exists() and self.act in ("wait", "swallow") and not context.should_stop():
            try:
                time.sleep(0.01)
            except KeyboardInterrupt:
                if self.act == "wait":
                    raise
                break
        order = context.rng.permutation(len(problem.profile.items))
        return Solution(ranking=Ranking.from_order(order))
'''


def save(text, name="config.toml"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def probing(act):
    """GRID with a last pipeline that does `act` until the file `flag` is removed."""
    Path("flag").touch()
    probe = f"probe:act={act},flag={Path('flag').resolve().as_posix()}"
    return save(GRID.replace("kendall", "shift").replace('"pick-best"', f'"pick-best", "{probe}"'))


def saved(folder="out"):
    return [json.loads(line) for line in Path(folder, "results.jsonl").read_text().splitlines()]


def answers(records):
    """What must not depend on how a run went. A doubled job would show twice."""
    return sorted(json.dumps({**record, "seconds": None}, sort_keys=True) for record in records)


def until(condition):
    """Wait for something that another process does, and return it."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def probes():
    """The processes in which the probe has acted."""
    return [int(path.stem) for path in Path().glob("*.pid")]


@contextmanager
def child(*arguments, **options):
    """Python in a process group of its own, as a shell would start it."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        start_new_session=True,
        # A test runner that was started in the background ignores Ctrl-C, and so would its child.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def running(config, *options):
    main = f"{NO_PAGE}; from rankagg_core._cli import main; main()"
    return child("-c", main, "run", config, "--out=out", "--plugin=probe.py", *options)
