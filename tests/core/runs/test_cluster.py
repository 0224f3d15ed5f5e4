import json
import os
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from rankagg_core import InputError, Ranking, Selector, register, run_config
from run_support import GRID, answers, child, probes, probing, running, save, saved, until

pytest.importorskip("distributed")

LOCAL = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"


@contextmanager
def dask(*arguments):
    """A Dask process in a folder that has none of the client's files."""
    Path("elsewhere").mkdir(exist_ok=True)
    with child("-m", "dask", *arguments, *LOCAL, cwd="elsewhere", stderr=subprocess.DEVNULL) as p:
        yield p


@pytest.fixture
def scheduler(monkeypatch):
    # Dask would otherwise retry a killed job itself, and our own second try would go untested.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")

    def address():
        try:
            return json.loads(Path("elsewhere/scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    with dask("scheduler", "--port=0", "--scheduler-file=scheduler.json") as process:
        yield until(address), process


def worker(address):
    return dask("worker", address, "--nthreads=2", "--no-nanny", "--local-directory=.")


class Last(Selector):
    name = "last"

    def select(self, problem, context):
        return Ranking(problem.profile.positions[-1])


def test_a_cluster_that_loses_a_worker_gives_the_serial_answers(scheduler):
    address, _ = scheduler
    save("x: a > b > c\ny: c > a > b\n", "votes.txt")
    text = Path(probing("wait")).read_text().replace("pick-best", "last")
    config = save(
        text + '[[data]]\nfiles = "votes.txt"\n[[run]]\npipelines = ["mmkt-conv", "auto"]'
    )
    register("probe.py")
    register(Last)

    def meddle(finished, _):
        if finished == 0:
            # From here on, a worker can have the data and the plugin from the client only.
            Path("votes.txt").rename("votes.moved")
            Path("probe.py").rename("probe.moved")
            stack.enter_context(worker(address))
            stack.enter_context(worker(address))
            killer.start()

    def kill_a_busy_worker():
        os.kill(until(probes)[0], signal.SIGKILL)
        Path("flag").unlink()

    notes = []
    killer = threading.Thread(target=kill_a_busy_worker)
    with ExitStack() as stack:
        run_config(config, "out", scheduler=address, on_progress=meddle, on_note=notes.append)
    assert not Path("flag").exists()
    assert any("Waiting for a worker" in note for note in notes)
    Path("votes.moved").rename("votes.txt")
    serial = run_config(config, "serial")
    assert "failed" not in {record["status"] for record in serial}
    assert answers(saved()) == answers(serial)


def test_losing_the_scheduler_ends_the_run_with_a_message(scheduler):
    address, process = scheduler
    with worker(address), running(probing("wait"), f"--scheduler={address}") as run:
        until(probes)
        process.kill()
        _, stderr = run.communicate()
    assert (run.returncode, "Lost the Dask scheduler" in stderr) == (1, True)
    assert "failed" not in {record["status"] for record in saved()}


def test_an_address_with_no_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr("rankagg_core._runs.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="Cannot reach a Dask scheduler"):
            run_config(save(GRID), "out", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert not Path("out").exists()
