import inspect
import json
import os
import re
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from rankagg_core import InputError, RankaggError, Ranking, Selector, register, run_config
from run_support import (
    GRID,
    NO_PAGE,
    PLUGIN,
    answers,
    child,
    probes,
    probing,
    running,
    save,
    saved,
    until,
)

distributed = pytest.importorskip("distributed")

LOCAL = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"
WITHOUT_RANKAGG = "sys.modules['rankagg_core'] = None"


@contextmanager
def dask(*arguments, first="pass"):
    """A Dask process in a folder that has none of the client's files. It runs `first` first."""
    Path("elsewhere").mkdir(exist_ok=True)
    main = f"import sys; {first}; from distributed.cli.dask_{arguments[0]} import main; main()"
    with child("-c", main, *arguments[1:], *LOCAL, cwd="elsewhere", stderr=subprocess.DEVNULL) as p:
        yield p


@contextmanager
def started_scheduler(first=WITHOUT_RANKAGG):
    def address():
        try:
            return json.loads(Path("elsewhere/scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    with dask("scheduler", "--port=0", "--scheduler-file=scheduler.json", first=first) as process:
        yield until(address), process


@pytest.fixture
def scheduler():
    """One that cannot import rankagg."""
    with started_scheduler() as started:
        yield started


def worker(address, first="pass"):
    options = "--nthreads=2", "--no-nanny", "--local-directory=."
    return dask("worker", address, *options, first=first)


def one_probe(act):
    """A config of three jobs, of which the last does `act`."""
    text = Path(probing(act)).read_text()
    return save(text.replace("repeats = 3", "repeats = 1").replace("[0.5, 1.0]", "0.5"))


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


def test_a_job_that_kills_its_worker_kills_two_and_fails_alone(scheduler):
    address, _ = scheduler
    register("probe.py")
    with worker(address), worker(address), worker(address):
        records = run_config(one_probe("exit"), "out", scheduler=address)
    assert [record["status"] == "failed" for record in records] == [False, False, True]
    assert "died" in records[-1]["error"]
    assert len(probes()) == 2


def test_ctrl_c_stops_the_jobs_that_have_begun(scheduler):
    address, _ = scheduler
    with worker(address):
        with running(probing("wait"), f"--scheduler={address}") as run:
            until(probes)
            os.killpg(run.pid, signal.SIGINT)
            _, stderr = run.communicate()
        assert (run.returncode, "Traceback" in stderr) == (1, False)
        # The worker does one job at a time, and the probe would wait for as long as `flag` exists.
        with running(save(GRID.replace("kendall", "shift")), f"--scheduler={address}") as run:
            until(lambda: run.poll() is not None)
    assert (run.returncode, Path("flag").exists()) == (0, True)


def test_a_frozen_scheduler_ends_the_run_with_a_message(scheduler, monkeypatch):
    monkeypatch.setattr("rankagg_core._runs.cluster._SECONDS_TO_ANSWER", 1)
    monkeypatch.setattr("rankagg_core._runs.cluster._SECONDS_TO_LEAVE", 0.1)
    address, process = scheduler

    def freeze(note):
        if "Waiting" in note:
            process.send_signal(signal.SIGSTOP)

    with pytest.raises(RankaggError, match="has not answered for 1 s"):
        run_config(save(GRID), "out", scheduler=address, on_note=freeze)


def test_a_scheduler_that_speaks_another_version_is_named():
    """That of 2025.1 does not know an argument that later clients send."""
    old = (
        "from distributed import Scheduler; new = Scheduler.identity; "
        "Scheduler.identity = lambda self: new(self)"
    )
    if "n_workers" not in inspect.signature(distributed.Scheduler.identity).parameters:
        pytest.skip("this client is as old as that")
    with started_scheduler(old) as (address, _), running(save(GRID), "--scheduler", address) as run:
        _, stderr = run.communicate()
    assert (run.returncode, "Traceback" in stderr) == (2, False)
    assert f"distributed {distributed.__version__}, as here" in stderr


def test_a_worker_that_cannot_import_rankagg_is_named(scheduler):
    address, _ = scheduler
    with (
        worker(address, WITHOUT_RANKAGG),
        pytest.raises(InputError, match=r"worker tcp://127.0.0.1:\d+ cannot load rankagg"),
    ):
        run_config(save(GRID), "out", scheduler=address)


def test_a_worker_that_lacks_a_plugin_is_named(scheduler):
    address, _ = scheduler
    save("Name: probes\nVersion: 1\n", "probes-1.dist-info/METADATA")
    save("[rankagg]\nprobes = probe\n", "probes-1.dist-info/entry_points.txt")
    Path("probe.py").write_text(PLUGIN.replace("@register", ""))
    main = f"{NO_PAGE}; from rankagg_core._cli import main; main()"
    arguments = "run", one_probe("nothing"), "--out=out", f"--scheduler={address}"
    with worker(address), child("-c", main, *arguments) as run:
        _, stderr = run.communicate()
    assert re.search(r"worker tcp://127.0.0.1:\d+ lacks the plugins of 'probes'", stderr)
    assert all("which lacks 'probes'" in record["error"] for record in saved())
