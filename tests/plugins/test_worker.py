import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import worker_jobs
from rankagg_core import Context, aggregate
from rankagg_plugins._worker import WorkerError, process, reports, serving
from run_support import has_ended, until
from support import random_profile


@pytest.fixture(autouse=True)
def _no_kept_workers(monkeypatch):
    monkeypatch.setattr(process, "_idle", {})
    yield
    process._kill_idle()


def run(job):
    return list(reports(job, Context(time_limit=60)))


def test_a_host_with_odd_paths_no_executable_and_a_noisy_start(monkeypatch, tmp_path, capfd):
    noise = "import os; print('buffered'); os.write(1, b'\\x80 no end of line')"
    (tmp_path / "sitecustomize.py").write_text(noise)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", [tmp_path, None, "a:b", *sys.path])
    monkeypatch.setattr(sys, "executable", None)
    assert run(worker_jobs.count) == run(worker_jobs.count) == [0, 1, 2]
    assert capfd.readouterr() == ("", "")


def test_the_search_keeps_its_ranking_where_no_process_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", "")
    monkeypatch.setattr(sys, "exec_prefix", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    result = aggregate(random_profile(0, 30, 12, 1), distance="footrule")
    assert any("could not start: sys.executable is ''" in note for note in result.notes)
    assert result.gap < 0.05
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (worker_jobs.give_up, "exit status 7. It last said: 'last words'"),
        (worker_jobs.get_killed, "was killed, as happens when memory runs out"),
        (worker_jobs.divide_by_zero, "ZeroDivisionError"),
    ],
)
def test_a_failure_is_told_as_it_was(job, message):
    with pytest.raises(WorkerError, match=message):
        run(job)


def test_a_job_that_the_worker_cannot_load_is_an_error(monkeypatch):
    monkeypatch.setattr(sys, "path", [p for p in sys.path if Path(p).name != "tests"])
    with pytest.raises(WorkerError, match="No module named 'worker_jobs'"):
        run(worker_jobs.count)


@pytest.mark.parametrize("as_on_windows", [False, True])
def test_stopping_a_job_leaves_no_program_and_no_file(monkeypatch, as_on_windows):
    if as_on_windows:
        monkeypatch.setattr(serving, "kill_with_children", serving.kill_tree)
    with closing(reports(worker_jobs.start_a_program, Context())) as reported:
        worker, program, folder = next(reported)
        assert not has_ended(program)
    until(lambda: has_ended(worker) and has_ended(program))
    assert not Path(folder).exists()
