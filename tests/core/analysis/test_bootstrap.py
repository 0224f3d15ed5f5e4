import math
import os
import signal
from functools import partial

import attrs
import numpy as np
import pytest

from rankagg_core import (
    Distance,
    InputError,
    Profile,
    Ranking,
    Result,
    Solution,
    Solver,
    aggregate,
    bootstrap,
    rank_ranges,
)
from rankagg_core._analysis import helpers
from support import random_profile


def firsts(result):
    return {entry.item: entry.first for entry in result.stability.items}


def binomial(draws, chance, wins):
    return math.comb(draws, wins) * chance**wins * (1 - chance) ** (draws - wins)


@pytest.mark.parametrize("pipeline", ["auto", "borda"])
def test_an_item_wins_as_often_as_the_binomial_says_and_half_of_the_ties(pipeline):
    result = bootstrap([["a", "b"]] * 3 + [["b", "a"]], samples=400, pipeline=pipeline)
    expected = binomial(4, 0.75, 4) + binomial(4, 0.75, 3) + binomial(4, 0.75, 2) / 2
    assert firsts(result)["a"] == pytest.approx(expected, abs=0.05)
    assert "resampled the rankings. With fewer than 10" in result.notes[-1]


def test_classes_keep_their_own_rankings_and_are_drawn_only_where_each_has_one():
    within = bootstrap(
        {"x": [list("ab")] * 10, "y": [list("ba")] * 10}, weights={"x": 2}, samples=30
    )
    assert firsts(within) == {"a": 1.0, "b": 0.0}
    assert within.notes == ("The bootstrap resampled the rankings within each class.",)
    across = bootstrap({"x": [list("ab")], "y": [list("ba")]}, weights={"x": 2}, samples=200)
    assert firsts(across)["b"] == pytest.approx(1 / 4, abs=0.08)
    assert "resampled the classes" in across.notes[0]


@pytest.mark.parametrize(("items", "pipeline"), [(4, "exact"), (20, "auto")])
def test_no_label_is_favoured_among_optima(items, pipeline):
    tied = Profile.from_ranks([[1, 1, *range(2, items)]] * 2)
    assert firsts(bootstrap(tied, samples=120, pipeline=pipeline))["0"] == pytest.approx(
        0.5, abs=0.15
    )


def test_an_interval_is_the_central_part_of_the_places():
    result = bootstrap(random_profile(0, 6, 2, 4), samples=60)
    for entry in result.stability.items:
        places = [place for place, times in entry.frequencies for _ in range(times)]
        assert (len(places), entry.interval) == (60, (places[3], places[-4]))
        assert entry.first == places.count(1) / 60
    assert [entry.item for entry in result.stability.items] == result.order
    assert Result.from_dict(result.to_dict()) == result


@pytest.mark.parametrize("rankings", [1, 3])
@pytest.mark.parametrize("fairness", ["regret", "relative", "blend"])
def test_samples_keep_the_fairness_and_the_requirements(fairness, rankings):
    profile = random_profile(1, 5, 3, rankings)
    given = aggregate(profile, fairness=fairness, require=["4 in 2", "0 > 1"])
    result = bootstrap(profile, given, samples=15)
    assert result.objective == given.objective
    assert {e.item: e.frequencies for e in result.stability.items}["4"] == ((2, 15),)
    assert firsts(result)["1"] == 0


def test_the_order_of_rows_and_columns_has_no_effect_and_the_seed_has():
    ranks, classes, items = (
        np.random.default_rng(0).random((8, 6)),
        list("xxxxyyyy"),
        list("abcdef"),
    )
    one = Profile.from_ranks(ranks, items=items, classes=classes)
    other = Profile.from_ranks(ranks[::-1, ::-1], items=items[::-1], classes=classes[::-1])
    assert bootstrap(one, samples=30).stability == bootstrap(other, samples=30).stability
    assert bootstrap(one, samples=30).stability != bootstrap(one, samples=30, seed=1).stability


def test_a_distance_that_knows_items_by_number_keeps_its_numbers():
    class FirstItem(Distance):
        def between(self, candidate, given):
            return abs(candidate.positions[0] - given.positions[0])

    result = bootstrap([list("abc")] * 2, distance=FirstItem(), samples=20)
    assert firsts(result)["a"] == 1


@attrs.frozen
class Tracing(Solver):
    """Borda, which leaves the number of its process, and dawdles until two have."""

    folder: os.PathLike

    def solve(self, problem, context):
        import time

        (self.folder / str(os.getpid())).touch()
        time.sleep(0.2 * (self.folder.name == "two" and len(list(self.folder.iterdir())) < 2))
        return Solution(ranking=Ranking.from_order(problem.profile.positions.sum(0).argsort()))


def test_two_processes_give_what_one_does(tmp_path, monkeypatch):
    import sys

    import cloudpickle

    monkeypatch.setattr(helpers, "_WORTH_HELPERS", 0.0)
    profile, found = random_profile(2, 8, 2, 5), {}
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    try:
        for jobs, name in enumerate(["one", "two"], 1):
            (folder := tmp_path / name).mkdir()
            found[name] = bootstrap(profile, samples=500, pipeline=[Tracing(folder)], jobs=jobs)
            assert len(list(folder.iterdir())) == jobs
    finally:
        cloudpickle.unregister_pickle_by_value(sys.modules[__name__])
    assert found["one"].stability == found["two"].stability


def test_ctrl_c_keeps_the_samples_so_far():
    calls = []

    class Pressing(Solver):
        def solve(self, problem, context):
            calls.append(None)
            if len(calls) == 7:
                signal.raise_signal(signal.SIGINT)
            return Solution(ranking=Ranking([1, 2]))

    result = bootstrap([["a", "b"]], pipeline=[Pressing()], jobs=1)
    assert (result.stability.samples, result.stopped_by) == (5, "interrupt")
    assert "stopped by Ctrl-C after 5 of 1,000 samples" in result.notes[-1]


def test_with_no_time_there_is_a_ranking_and_no_stability():
    result = bootstrap([["a", "b"]], time_limit=0)
    assert (result.order, result.stability, result.stopped_by) == (["a", "b"], None, "time-limit")


@pytest.mark.parametrize("keys", [{"samples": 0}, {"samples": 2.5}, {"jobs": 0}, {"result": 100}])
def test_bad_arguments_are_refused(keys):
    with pytest.raises(InputError, match=r"whole number|by name"):
        bootstrap([["a", "b"]], **keys)


@pytest.mark.parametrize("ask", [rank_ranges, partial(bootstrap, samples=3, jobs=1)])
@pytest.mark.parametrize(
    "other",
    [
        {"weights": {"g": 9}},
        {"distance": "prs"},
        {"set_distance": "min"},
        {"fairness": "regret"},
        {"require": ["d in 1"]},
    ],
)
def test_beside_a_result_only_its_own_objective_is_taken(ask, other):
    votes = {"s": [list("abcd"), list("abdc")], "g": [list("dcba")]}
    with pytest.raises(InputError, match=f"another `{next(iter(other))}`"):
        ask(votes, aggregate(votes), **other)
    own = aggregate(votes, **other)
    assert ask(votes, own, **other).objective == ask(votes, own).objective == own.objective
