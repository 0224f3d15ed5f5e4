import os
import signal
from pathlib import Path

import pytest

from rankagg_core import register, run_config
from run_support import (
    GRID,
    NO_PAGE,
    answers,
    child,
    has_ended,
    probes,
    probing,
    running,
    save,
    saved,
    until,
)
from support import cli

SCRIPT = """
import attrs
from rankagg_core import Ranking
from rankagg_core import Selector
from rankagg_core import disable
from rankagg_core import hookimpl
from rankagg_core import register
from rankagg_core import run_config

@register
@attrs.frozen
class Nth(Selector):
    name = "pick-best"
    row: int = 0

    def select(self, problem, context):
        return Ranking(problem.profile.positions[self.row])

class Names:
    @hookimpl
    def rankagg_pipelines(self):
        return {"pick-random": "pick-best:row=1"}

register("probe.py")
register(Names())
disable("rankagg-selectors")
run_config("config.toml", "serial")
run_config("config.toml", "out", jobs=2)
"""
IN_A_POOL = """
import multiprocessing
from rankagg_core import register, run_config

def run():
    register("probe.py")
    notes = []
    return len(run_config("config.toml", "out", jobs=2, on_note=notes.append)), notes[0]

with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.apply(run))
"""


def undisturbed():
    Path("flag").unlink(missing_ok=True)
    register("probe.py")
    return answers(run_config("config.toml", "undisturbed"))


def test_two_processes_give_the_serial_answers_even_if_one_is_killed():
    with running(probing("wait"), "--jobs=2") as run:
        until(lambda: len(probes()) == 2)
        os.kill(probes()[0], signal.SIGKILL)
        Path("flag").unlink()
        _, stderr = run.communicate()
    assert run.returncode == 0, stderr
    assert answers(saved()) == undisturbed()


def test_a_job_that_kills_its_worker_fails_alone():
    config = save(
        Path(probing("exit"))
        .read_text()
        .replace("repeats = 3", "repeats = 1")
        .replace("[0.5, 1.0]", "0.5")
    )
    register("probe.py")
    records = run_config(config, "out", jobs=2)
    assert [record["status"] == "failed" for record in records] == [False, False, True]
    assert "died" in records[-1]["error"]


def test_a_scripts_own_plugins_reach_the_workers_and_it_needs_no_main_guard():
    save(GRID.replace("kendall", "shift"))
    with child(save(NO_PAGE + SCRIPT, "script.py")) as script:
        _, stderr = script.communicate()
    assert (script.returncode, stderr) == (0, "")
    assert {record["status"] for record in saved()} == {"feasible"}
    assert answers(saved()) == answers(saved("serial"))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_killed_run_frees_its_folder_and_workers_and_resumes(jobs, temporary):
    with running(probing("wait"), f"--jobs={jobs}") as run:
        until(lambda: len(probes()) == jobs)
        second = cli("run", "config.toml", "--out=out", "--plugin=probe.py")
        assert (second.exit_code, "Another run" in second.stderr) == (2, True)
        run.kill()
        until(lambda: all(map(has_ended, [run.pid, *probes()])))
    assert jobs == 1 or not list(temporary.iterdir())
    before = Path("out/results.jsonl").read_text()
    assert before.count("\n") == 2 * jobs
    Path("out/results.jsonl").write_text(before + before[:100])
    expected = undisturbed()
    run_config("config.toml", "out")
    assert answers(saved()) == expected
    assert Path("out/results.jsonl").read_text().startswith(before)


@pytest.mark.parametrize(("act", "jobs"), [("wait", 1), ("swallow", 1), ("wait", 2)])
def test_ctrl_c_stops_and_records_no_job_that_it_cut_short(act, jobs, temporary):
    with running(probing(act), f"--jobs={jobs}") as run:
        until(lambda: len(probes()) == jobs)
        assert list(temporary.rglob("probe-*"))
        os.killpg(run.pid, signal.SIGINT)
        _, stderr = run.communicate()
        assert all(map(has_ended, probes()))
    assert run.returncode == 1
    assert "the same command resumes" in stderr
    assert "Traceback" not in stderr
    assert jobs == 1 or not list(temporary.iterdir())
    assert sorted(r["pipeline"] for r in saved()) == ["pick-best"] * jobs + ["pick-random"] * jobs


def test_inside_a_daemonic_pool_the_jobs_run_one_at_a_time():
    save(GRID.replace("kendall", "shift"))
    with child("-c", NO_PAGE + IN_A_POOL) as script:
        stdout, stderr = script.communicate()
    assert stdout.startswith("12 A daemonic process"), stderr


def test_workers_know_that_they_share_the_machine():
    config = probing("share")
    register("probe.py")
    assert run_config(config, "out", jobs=2)[-1]["notes"] == ["one of 2"]
