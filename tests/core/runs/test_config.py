from pathlib import Path

import pytest

from rankagg_core import run_config
from run_support import GRID, answers, save
from support import cli

FILES = '[[data]]\nfiles = ["votes.txt"]\n{}\n[[run]]\ndistance = "kendall"\npipelines = ["borda"]'


def changed(old, new):
    assert old in GRID
    return GRID.replace(old, new)


FAULTS = [
    (changed("seed", "sede"), ["'sede'", "Did you mean 'seed'"]),
    (changed("repeats", "repeat"), ["[[data]] 1", "'repeat'", "Did you mean 'repeats'"]),
    (GRID + "time-limit = 1", ["[[run]] 1", "Did you mean 'time_limit'"]),
    (GRID + "seed = 1", ["'seed' belongs at the top"]),
    (GRID + "weights = { class1 = 2 }", ["'weights' belongs in a [[data]] table"]),
    (changed("repeats", "repeat") + "gaps = 0.1", ["'repeats'", "'gap'"]),
    (changed("repeats = 3", "repeats = 2.5"), ["[[data]] 1, repeats", "whole number"]),
    (changed("repeats = 3", "repeats = 0"), ["repeats must be 1 or more"]),
    (changed("seed = 3", "seed = true"), ["seed", "whole number"]),
    (changed("seed = 3", "seed = -1"), ["seed", "0 or more"]),
    (GRID + 'time_limit = "5"', ["[[run]] 1, time_limit", "a number"]),
    (GRID + "time_limit = nan", ["time_limit", "a number"]),
    (GRID + "time_limit = -1", ["[[run]] 1", "time limit"]),
    (GRID + "gap = 5", ["gap", "0.01 for 1%"]),
    (GRID + 'set_distance = "mediann"', ["Did you mean 'median'"]),
    (changed("[[run]]", "[run]"), ["run", "double brackets"]),
    (GRID.partition("[[run]]")[0], ["at least one [[run]]"]),
    ("", ["[[data]]", "[[run]]"]),
    ("version = 2\nnovelty = 1" + GRID, ["version = 2", "Upgrade rankagg"]),
    (changed('"kendall"', "kendall"), ["not valid TOML", "line 11", "distance = kendall"]),
    (changed('"kendall"', "“kendall”"), ["straight quotes"]),
    (changed('"kendall"', '"kendal"'), ["[[run]] 1, distance", "Did you mean 'kendall'"]),
    (changed("pick-best", "pick-bets"), ["[[run]] 1, pipelines", "'pick-best'"]),
    (changed("pick-best", "pick-random"), ["twice"]),
    (changed('["pick-random", "pick-best"]', "[]"), ["pipelines", "empty"]),
    (changed("pick-best", "assignment"), ["'assignment' cannot run"]),
    (changed("level-mallows", "level-mallow"), ["[[data]] 1", "'two-level-mallows'"]),
    (changed("level-mallows", "level-mallows:items=3"), ["settings in options"]),
    (changed("items", "item"), ["Did you mean 'items'"]),
    (changed("1.0]", "1.5]"), ["phi1", "1.5"]),
    (changed("1.0]", "0.5]"), ["phi1", "each once"]),
    (changed("[0.5, 1.0]", "[]"), ["phi1", "one or more"]),
    (changed("[0.5, 1.0]", "2020-01-01"), ["phi1", "finite number or text"]),
    (changed("items = 6", "items = 6, top = [6, 2]"), ["top=2", "Use kemeny"]),
    (changed("repeats = 3", 'layout = "long"'), ["'layout' is for files"]),
    (changed("repeats = 3", 'files = "votes.txt"'), ["has files and generator"]),
    (changed("repeats = 3", "weights = { clas1 = 2 }"), ["Did you mean 'class1'"]),
    (changed("repeats = 3", "weights = { class1 = 0 }"), ["[[data]] 1", "positive"]),
    (changed("repeats = 3", "weights = [1, 2]"), ["weights", "Expected a table"]),
    (GRID + '[[data]]\nname = "noise"\ngenerator = "uniform"', ["[[data]] 2", "own name"]),
    (GRID + '[[data]]\nfiles = ["absent.txt"]', ["[[data]] 2", "absent.txt"]),
    (GRID + '[[data]]\nfiles = ["*.txt"]', ['glob = "*.txt"']),
    (GRID + '[[data]]\nglob = "*.soc"', ["No file matches"]),
    (FILES.format('missing = "botom"'), ["[[data]] 1", "'bottom'"]),
    (FILES.format("options = { items = 3 }"), ["options is for a generator"]),
    ('plugins = ["probe.py"]' + GRID, ["Unknown key 'plugins'"]),
    (changed("pick-best", "probe.py"), ["Unknown pipeline or stage 'probe.py'"]),
    (changed("two-level-mallows", "os.getpid"), ["Unknown generator"]),
]


@pytest.mark.parametrize(("text", "phrases"), FAULTS, ids=[phrases[-1] for _, phrases in FAULTS])
def test_a_fault_is_named_before_any_work(text, phrases):
    save("a > b > c\nb > a > c\n", "votes.txt")
    result = cli("run", save(text), "--out", "out")
    assert result.exit_code == 2
    for phrase in ["config.toml", *phrases]:
        assert phrase in result.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["absent.toml"], "Cannot read the config absent.toml"),
        (["config.toml", "--jobs=0"], "--jobs"),
        (["config.toml", "--scheduler="], "address is empty"),
        (["config.toml", "--jobs=2", "--scheduler=tcp://127.0.0.1:0"], "not both"),
    ],
)
def test_bad_usage(arguments, phrase):
    save(GRID)
    result = cli("run", *arguments, "--out", "out")
    assert (result.exit_code, phrase in result.stderr) == (2, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_means_the_same(encoding):
    Path("windows.toml").write_text(GRID, encoding=encoding, newline="\r\n")
    assert answers(run_config("windows.toml", "a")) == answers(run_config(save(GRID), "b"))


def test_a_code_page_is_not_guessed():
    Path("config.toml").write_text(GRID.replace("noise", "шум"), encoding="cp1251")
    result = cli("run", "config.toml", "--out", "out")
    assert (result.exit_code, "Save it as UTF-8" in result.stderr) == (2, True)


def test_names_that_look_the_same_give_the_same_instances():
    plain = run_config(save(GRID.replace("noise", "Z\u00fcrich 1")), "a")
    pasted = run_config(save(GRID.replace("noise", "Zu\u0308rich\u00a01")), "b")
    assert answers(plain) == answers(pasted)


def test_a_question_about_a_table_says_how_a_config_answers_it(tmp_path):
    (tmp_path / "t.csv").write_text("name,a,b\nx,7,3\ny,2,9\n")
    config = tmp_path / "c.toml"
    config.write_text(
        GRID.split("[[data]]")[0] + '[[data]]\nname = "t"\nfiles = ["t.csv"]\n[[run]]\n'
    )
    assert 'use_column = "x"' in cli("run", config, "--out", tmp_path / "out").stderr
