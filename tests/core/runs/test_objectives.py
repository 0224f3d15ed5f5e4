"""The keys of a [[run]] on fairness, requirements and firmness."""

import csv
from pathlib import Path

import pytest

from rankagg_core import aggregate, read, run_config
from reporting import text_of
from run_support import save
from support import cli

PLAIN = '[[data]]\nfiles = "menu.txt"\n[[run]]\n'
ASKING = 'fairness = "regret"\nrequire = "stew in 1..2"\nranges = true\nbootstrap = 5\n'


@pytest.fixture(autouse=True)
def _menu(_in_a_fresh_folder):
    save("guests: pie\nchefs: soup > salad > curry > stew > tart > pie\n", "menu.txt")


@pytest.mark.usefixtures("with_page")
def test_the_keys_reach_the_jobs_the_summaries_and_the_page():
    config = save(f"{PLAIN}[[run]]\n{ASKING}")
    shown = cli("run", config, "--out", "out").stdout
    plain, asked = run_config(config, "out")
    alone = aggregate(read("menu.txt"), fairness="regret", require=["stew in 1..2"])
    assert (asked["objective"], asked["ranking"]) == (alone.objective, alone.ranking)
    assert (len(asked["places"]), asked["stability"]["samples"]) == (6, 5)
    assert (plain["fairness"], plain["requirements"], "places" in plain) == ("max", [], False)
    assert "fairness regret, requiring stew in 1..2" in shown
    assert "Of 1 job, 1 saw another order as good" in shown
    rows = csv.DictReader(Path("out/summary.csv").read_text().splitlines())
    assert [(row["fairness"], row["requirements"]) for row in rows][1] == ("regret", "stew in 1..2")
    page = text_of(Path("out/report.html"))
    assert "orders that do: stew in 1..2" in page
    assert "Pipeline Worst regret Mean cost" in page


def test_defaults_that_are_spelled_out_name_the_same_job():
    defaults = 'fairness = "max"\nrequire = []\nranges = false\nslack = 0\nbootstrap = 0\n'
    assert run_config(save(PLAIN), "out") == run_config(save(PLAIN + defaults), "out")


@pytest.mark.parametrize("line", ASKING.splitlines())
def test_a_changed_key_does_not_resume_the_old_results(line):
    run_config(save(PLAIN), "out")
    run = cli("run", save(PLAIN + line), "--out", "out")
    assert (run.exit_code, "config has changed" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ('fairness = "regert"', "fairness: Unknown fairness 'regert'"),
        ('require = ["sopu in 1"]', "Did you mean 'soup'"),
        ('require = ["soup in 1", "pie in 1"]', "pie in 1"),
        ('require = "soup in 1"\npipelines = "borda"', "could break a requirement"),
        ('ranges = "no"', "true or false"),
        ("slack = -1", "0.01 for 1%"),
        ("bootstrap = true", "whole number"),
        ("bootstrap = -5", "whole number"),
    ],
)
def test_a_fault_is_named_before_any_work(line, phrase):
    run = cli("run", save(PLAIN + line), "--out", "out")
    assert (run.exit_code, Path("out").exists()) == (2, False)
    assert "[[run]] 1" in run.stderr
    assert phrase in run.stderr
