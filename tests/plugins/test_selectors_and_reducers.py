from collections import Counter

import pytest
from hypothesis import given

from rankagg_core import Context, InputError, Problem, Profile, aggregate
from rankagg_plugins.reducers import Nearest, Pool
from support import naive_costs, optimum, profiles


@given(profiles())
def test_pick_best_takes_the_best_of_the_heaviest_classes(profile):
    heaviest = profile.weights[profile.row_classes] == profile.weights.max()
    best = naive_costs(profile, profile.positions[heaviest]).max(axis=1).min()
    assert aggregate(profile, pipeline="pick-best").objective == pytest.approx(best)


@given(profiles(ties=False))
def test_min_pick_is_the_best_input_and_within_twice_the_optimum(profile):
    best = naive_costs(profile, profile.positions, set_distance="min").max(axis=1).min()
    found = aggregate(profile, pipeline="min-pick", set_distance="min").objective
    assert found == pytest.approx(best)
    assert found <= 2 * optimum(profile, set_distance="min") * (1 + 1e-9)


def test_pick_random_draws_by_count_from_the_heaviest_classes():
    rankings = {"heavy": [list("abc")] * 3 + [list("bac")], "light": [list("cba")] * 9}
    profile = Profile.from_orders(rankings).with_weights({"heavy": 2})
    drawn = Counter(aggregate(profile, pipeline="pick-random", seed=s).order[0] for s in range(400))
    assert set(drawn) == {"a", "b"}
    assert drawn["a"] == pytest.approx(300, abs=30)


def test_nearest_keeps_every_ranking_at_the_least_distance():
    rankings = {"x": [list("abcd"), list("dcba")], "y": [list("bacd"), list("abdc"), list("badc")]}
    reduced = Nearest().reduce(Problem(Profile.from_orders(rankings), "kendall", "min"), Context())
    assert reduced.set_distance == "median"
    assert reduced.profile.positions.tolist() == [[1, 2, 3, 4], [2, 1, 3, 4], [1, 2, 4, 3]]
    assert reduced.profile.sizes.tolist() == [1, 2]


def test_pool_counts_each_ranking_by_its_class_weight():
    profile = Profile.from_orders({"x": [list("ab")] * 2, "y": [list("ba")]}).with_weights({"y": 3})
    assert Pool().reduce(Problem(profile), Context()).profile.counts.tolist() == [2, 3]


@pytest.mark.parametrize("pipeline", ["pick-best", "nearest+auto"])
def test_an_incomplete_input_cannot_be_the_answer(pipeline):
    profile = Profile.from_orders([["a", "b"], ["c", "a"]], missing="ignore")
    with pytest.raises(InputError, match="--missing bottom"):
        aggregate(profile, pipeline=pipeline)
