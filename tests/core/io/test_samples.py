"""One invented vote in many forms, with optima found by enumeration."""

import json

import pytest

from inputs import INPUTS, spelled
from rankagg_core import read
from support import cli, optimum

GROUPS = ["--group", "design=v1,v2,v3,v4", "--group", "sales=v5,v6", "--group", "support=v7"]


@pytest.mark.parametrize(
    ("name", "options", "best"),
    [
        ("ranks.csv", [], 6.75),
        ("ranks-spreadsheet.csv", [], 6.75),
        ("orders.csv", [], 6.75),
        ("long.tsv", [], 6.75),
        ("form-export.csv", ["--classes", "column:Your team"], 6.75),
        ("scores-by-item.csv", ["--values", "scores", *GROUPS], 6.75),
        ("orders.txt", [], 6.75),
        ("orders.json", [], 6.75),
        ("top-three.txt", ["--missing", "bottom"], 6.5),
        ("top-three.txt", ["--missing", "ignore"], 1),
    ],
)
@pytest.mark.parametrize("piped", [False, True])
def test_each_file_gives_its_optimum_by_name_and_on_standard_input(name, options, best, piped):
    path = INPUTS / name
    run = cli("solve", "-" if piped else path, *options, "--json", stdin=path.read_bytes())
    result = json.loads(run.stdout)
    assert result["objective"] == pytest.approx(best)
    assert [(c["name"], c["size"]) for c in result["classes"]] == [
        ("design", 4),
        ("sales", 2),
        ("support", 1),
    ]


@pytest.mark.parametrize("name", ["ranks.csv", "ranks-spreadsheet.csv", "long.tsv", "orders.txt"])
def test_the_forms_hold_the_same_rankings(name):
    profile = read(INPUTS / name)
    document = json.loads((INPUTS / "orders.json").read_text(encoding="utf-8"))
    assert spelled(profile) == {k: sorted(map(" > ".join, v)) for k, v in document.items()}
    assert optimum(profile) == 6.75


def test_bare_numbers_get_both_readings_and_each_option_gives_its_own():
    run = cli("solve", INPUTS / "ambiguous.csv")
    assert run.exit_code == 2
    for layout, first in [("orders", "1 > 3 > 5 > 4 > 2 > 6"), ("voters", "1 > 5 > 2 > 4 > 3 > 6")]:
        (line,) = [line for line in run.stderr.splitlines() if line.endswith(first)]
        assert f"--layout {layout}" in line
        assert spelled(read(INPUTS / "ambiguous.csv", layout=layout, classes="each"))["1"] == [
            first
        ]
