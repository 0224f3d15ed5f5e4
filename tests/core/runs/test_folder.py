import csv
import json
import statistics
from importlib import metadata
from pathlib import Path

import pytest

from rankagg_core import InputError, register, run_config
from run_support import GRID, answers, probing, save, saved
from support import cli

RESULTS = Path("out/results.jsonl")
VERSIONS = Path("out/versions.json")


def contents():
    return {path.name: path.read_bytes() for path in Path("out").glob("[!.]*")}


def test_the_folder_holds_results_config_versions_summary_and_page(with_page):
    result = cli("run", save(GRID), "--out", "out")
    assert result.exit_code == 0
    assert contents()["config.toml"].decode() == GRID
    assert b"pick-best" in contents()["report.html"]
    [versions] = json.loads(VERSIONS.read_text())["environments"]
    assert versions["numpy"] == metadata.version("numpy")
    rows = list(csv.DictReader(Path("out/summary.csv").read_text().splitlines()))
    assert len(rows) == 4
    for row in rows:
        setting = row["pipeline"], float(row["options.phi1"])
        costs = [
            r["objective"] for r in saved() if (r["pipeline"], r["options"]["phi1"]) == setting
        ]
        assert float(row["objective_mean"]) == pytest.approx(statistics.mean(costs))
        assert float(row["objective_sd"]) == pytest.approx(statistics.stdev(costs))
        assert f"{statistics.mean(costs):.3f}" in result.stdout
    assert "\nphi1=0.5 " in result.stdout
    assert "12 of 12 jobs finished" in result.stderr


def test_without_the_report_extra_a_note_says_how_to_get_the_page():
    result = cli("run", save(GRID), "--out", "out")
    assert result.exit_code == 0
    assert "no report.html" in result.stderr
    assert "[report]" in result.stderr


def test_a_name_stays_text_in_the_summary_and_on_the_terminal():
    text = GRID.replace('"noise"', r'"=1+1[red]\u001b"') + '[[data]]\ngenerator = "uniform"'
    result = cli("run", save(text), "--out", "out")
    assert r"=1+1[red]\x1b (phi1=0.5)" in result.stdout
    assert Path("out/summary.csv").read_text().splitlines()[1].startswith("\"'=1+1")


def test_a_cut_at_any_kind_of_place_resumes_with_none_lost_or_doubled():
    whole = run_config(save(GRID), "out")
    data = RESULTS.read_bytes()
    end = data.index(b"\n", len(data) // 2)
    for cut in (0, 1, end - 40, end - 1, end, end + 1, end + 2, len(data) - 1):
        RESULTS.write_bytes(data[:cut])
        assert answers(run_config("config.toml", "out")) == answers(saved()) == answers(whole)
        assert RESULTS.read_bytes().startswith(data[:cut].rpartition(b"\n")[0])


def test_damaged_and_repeated_lines_are_mended():
    whole = run_config(save(GRID), "out")
    lines = RESULTS.read_bytes().splitlines(keepends=True)
    RESULTS.write_bytes(b"".join([lines[0], b"\0\xff\0\n", b"[1]\n", *lines[3:], lines[4]]))
    assert "Dropped 2 unfinished lines" in cli("run", "config.toml", "--out", "out").stderr
    assert answers(saved()) == answers(whole)


def test_a_finished_run_is_not_repeated():
    run_config(save(GRID), "out")
    before, progress = contents(), []
    run_config("config.toml", "out", on_progress=lambda *counts: progress.append(counts))
    assert (contents(), progress) == (before, [(12, 12)])


def test_a_config_that_only_adds_jobs_goes_on_in_the_same_folder():
    run_config(save(GRID), "out")
    more = GRID.replace("repeats = 3", "repeats = 4")
    more = more.replace("[[run]]", '# New.\n[[run]]\npipelines = "pick-best"\n[[run]]')
    result = cli("run", save(more), "--out", "out")
    assert "The config has changed" in result.stderr
    assert "12 jobs done earlier, 12 to run" in result.stderr
    assert answers(saved()) == answers(run_config("config.toml", "fresh"))


@pytest.mark.parametrize(
    ("old", "new", "phrase"),
    [
        ("seed = 3", "seed = 4", "seed has changed"),
        ("repeats = 3", "repeats = 2", "config has changed"),
        ("items = 6", "items = 7", "config has changed"),
        ("[[run]]", "[[run]]\ntime_limit = 9", "config has changed"),
        ("[[run]]", "weights = { class1 = 2 }\n[[run]]", "data has changed"),
    ],
)
def test_a_changed_config_is_refused_and_nothing_is_touched(old, new, phrase):
    run_config(save(GRID), "out")
    before = contents()
    with pytest.raises(InputError, match=phrase):
        run_config(save(GRID.replace(old, new)), "out")
    assert contents() == before


def test_changed_rankings_are_refused_but_a_new_comment_is_not():
    config = save('[[data]]\nfiles = "votes.txt"\n[[run]]\npipelines = "pick-best"')
    save("a > b > c\nb > a > c\n", "votes.txt")
    first = run_config(config, "out")
    save("# checked\na>b>c\nb>a>c\n", "votes.txt")
    assert run_config(config, "out") == first
    save("a > b > c\nb > c > a\n", "votes.txt")
    with pytest.raises(InputError, match="data has changed: votes"):
        run_config(config, "out")


def test_a_failed_job_is_recorded_and_its_retry_replaces_it():
    arguments = "run", probing("raise"), "--out", "out", "--plugin", "probe.py"
    result = cli(*arguments)
    assert (result.exit_code, "6 jobs failed" in result.stderr) == (1, True)
    assert ["as asked" in r.get("error", "") for r in saved()] == [False, False, True] * 6
    assert (cli(*arguments).exit_code, len(saved())) == (1, 18)
    Path("flag").unlink()
    assert cli(*arguments).exit_code == 0
    assert answers(saved()) == answers(run_config("config.toml", "fresh"))


def test_a_changed_plugin_is_noted_and_both_versions_are_listed():
    register("probe.py")
    run_config(save(GRID), "out")
    save(Path("probe.py").read_text() + "# edited\n", "probe.py")
    notes = []
    run_config("config.toml", "out", on_note=notes.append)
    assert any("probe.py" in note for note in notes)
    assert len(json.loads(VERSIONS.read_text())["environments"]) == 2


@pytest.mark.parametrize("name", ["thesis.tex", "results.jsonl", "versions.json", "config.toml"])
def test_an_unrelated_folder_is_left_alone(name):
    save("{}", f"out/{name}")
    with pytest.raises(InputError, match=f"not a run folder.*{name}"):
        run_config(save(GRID), "out")
    assert [(path.name, path.read_text()) for path in Path("out").iterdir()] == [(name, "{}")]


def test_a_file_is_no_folder():
    with pytest.raises(InputError, match="as a folder"):
        run_config(save(GRID), "config.toml")


def test_a_folder_from_a_newer_release_is_refused():
    save('{"format_version": 2}', VERSIONS)
    with pytest.raises(InputError, match="newer rankagg"):
        run_config(save(GRID), "out")
