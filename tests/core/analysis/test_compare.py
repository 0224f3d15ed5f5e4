import json
import signal

import pytest

from rankagg_core import InputError, Ranking, Solution, Solver, aggregate
from rankagg_core._analysis.compare import compare
from support import cli, optimum, random_profile

PANEL = "x: a > b > c > d\nx: a > b > d > c\nx: a > b > c > d\ny: d > c > b > a\n"


class Interrupted(Solver):
    name = "interrupted"
    runs = 0

    def solve(self, problem, context):
        self.runs += 1
        signal.raise_signal(signal.SIGINT)
        context.should_stop()
        return Solution(ranking=Ranking(range(len(problem.profile.items))))


@pytest.fixture
def panel(tmp_path):
    (tmp_path / "panel.txt").write_text(PANEL)
    return tmp_path / "panel.txt"


def test_each_result_is_what_aggregate_gives():
    profile = random_profile(1, items=6, classes=3, rankings=4)
    settings = {"weights": {"1": 2}, "distance": "spearman", "set_distance": "min", "seed": 5}
    names = ["pick-random", "borda", "min-pick"]
    for name, result in zip(names, compare(profile, names, **settings), strict=True):
        alone = aggregate(profile, pipeline=name, **settings)
        assert result.to_dict() | {"seconds": 0} == alone.to_dict() | {"seconds": 0}


@pytest.mark.parametrize(
    ("distance", "set_distance", "paper", "selector"),
    [("kendall", "median", "mmkt-conv", "pick-best"), ("prs", "min", "min-mmsp-conv", "min-pick")],
)
def test_the_default_suits_the_objective(distance, set_distance, paper, selector):
    profile = random_profile(2, items=5, classes=3, rankings=2)
    results = compare(profile, distance=distance, set_distance=set_distance)
    assert [each.pipeline for each in results] == ["auto", paper, "pool+auto", "borda", selector]
    assert results[0].objective == pytest.approx(optimum(profile, distance, set_distance))


@pytest.mark.parametrize(("last", "message"), [("bordda", "borda"), ("pyomo", "rounder")])
def test_every_pipeline_is_checked_before_any_runs(last, message):
    first = Interrupted()
    with pytest.raises(InputError, match=message):
        compare([["a", "b"]], [[first], last])
    assert first.runs == 0


def test_ctrl_c_keeps_the_results_so_far():
    results = compare([["a", "b"]], ["borda", [Interrupted()], "auto"])
    assert [each.stopped_by for each in results] == ["done", "interrupt"]


@pytest.mark.parametrize(("pipelines", "message"), [("auto", "as a list"), ([], "at least one")])
def test_pipelines_must_be_a_list_of_some(pipelines, message):
    with pytest.raises(InputError, match=message):
        compare([["a", "b"]], pipelines)


def test_the_table_measures_every_gap_to_the_best_bound(panel):
    ran = cli("compare", panel, "--pipeline", "auto", "--pipeline", "borda")
    rows = {line.split()[0]: line.split()[1:] for line in ran.stdout.splitlines() if line}
    assert rows["auto"][:4] == ["3", "2.8333", "3", "0%"]
    assert rows["borda"][:4] == ["6", "3.1667", "–", "50%"]


def test_json_lists_the_results(panel):
    ran = cli("compare", panel, "--pipeline", "auto", "--weight", "y=2", "--json")
    (result,) = json.loads(ran.stdout)
    assert (result["pipeline"], result["objective"]) == ("auto", 4)
