import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rankagg_core import Profile, aggregate, score
from rankagg_core._analysis.alternatives import (
    find_alone,
    find_binding,
    find_optimum,
    find_pooled,
)
from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.budget import Budget
from rankagg_core._analysis.positions import Positions
from rankagg_core._analysis.trade_off import find_trade_off
from support import every_ranking, naive_costs, profiles, random_profile

small = profiles(missing=True, max_items=5)
distances = st.sampled_from(["kemeny", "prs"])
set_distances = st.sampled_from(["median", "min"])


def bests(answer, *arguments):
    return [each for _, each in sorted(find_alone(Positions(answer), *arguments).items())]


def explained(profile, result):
    answer = Answer.of(profile, result)
    return answer, answer.problem(None)


@given(small, distances, set_distances)
def test_pooled_and_alone_match_enumeration(profile, distance, set_distance):
    result = score(profile, profile.items, distance=distance, set_distance=set_distance)
    answer, problem = explained(profile, result)
    pooled = find_pooled(answer, problem, Budget(60), 1)
    alone = bests(answer, problem, pooled, Budget(60), 1)
    orders = every_ranking(len(profile.items))
    totals = naive_costs(profile, orders, distance) @ profile.sizes
    found = naive_costs(profile, pooled.ranking.positions, distance) @ profile.sizes
    assert found == pytest.approx(totals.min())
    least = naive_costs(profile, orders, distance, set_distance).min(axis=0)
    assert [each.cost for each in alone] == pytest.approx(least)


@given(small.filter(lambda profile: len(profile.class_names) > 1), set_distances)
def test_binding_matches_enumeration(profile, set_distance):
    answer, problem = explained(profile, aggregate(profile, set_distance=set_distance))
    budget = Budget(60)
    found = find_binding(answer, problem, find_optimum(answer, problem, budget, 1), budget)
    costs = naive_costs(profile, every_ranking(len(profile.items)), "kemeny", set_distance)
    for k, binding in found.items():
        without = np.delete(costs, k, axis=1).max(axis=1).min()
        assert binding.binds == (without < costs.max(axis=1).min() - 1e-9)
        assert binding.cost_without == (pytest.approx(without) if binding.binds else None)


def test_without_time_nothing_is_claimed_and_alone_stays_below_the_costs_shown():
    profile = random_profile(0, items=30, classes=6, rankings=5)
    answer, problem = explained(profile, aggregate(profile, pipeline="borda+local-search"))
    budget = Budget(0)
    pooled = find_pooled(answer, problem, budget, 1)
    alone = bests(answer, problem, pooled, budget, 1)
    binding = find_binding(answer, problem, find_optimum(answer, problem, budget, 1), budget)
    assert all([each.cost for each in alone] <= np.minimum(answer.costs, pooled.costs))
    assert not any(each.proven for each in alone)
    assert {each.binds for each in binding.values()} == {None}


def test_a_tied_answer_can_be_a_class_s_best_alone():
    profile = Profile.from_orders({"x": [[{"a", "b", "c"}]], "y": [["a", "b", "c"]]})
    answer, problem = explained(profile, score(profile, [{"a", "b", "c"}]))
    pooled = find_pooled(answer, problem, Budget(60), 1)
    assert not pooled.ranking.has_ties
    assert [each.cost for each in bests(answer, problem, pooled, Budget(60), 1)] == [0, 0]


@pytest.mark.parametrize("order", ["abc", "bca", "cba"])
def test_an_answer_that_is_a_pooled_consensus_is_shown_as_the_pooled_consensus(order):
    profile = Profile.from_orders({"x": [list("abc")], "y": [list("cba")]})
    answer, problem = explained(profile, score(profile, list(order)))
    pooled = find_pooled(answer, problem, Budget(60), 1)
    assert (pooled.ranking, pooled.proven) == (answer.ranking, True)


@pytest.mark.parametrize("seed", range(4))
def test_the_trade_off_has_the_optimum_for_every_dial(seed):
    profile = random_profile(seed, items=6, classes=4, rankings=2)
    answer, problem = explained(profile, aggregate(profile, require=["5 > 0"]))
    points = find_trade_off(answer, problem, Budget(60), 1)
    orders = every_ranking(6)
    costs = naive_costs(profile, orders[orders[:, 5] < orders[:, 0]])
    for dial in np.linspace(0, 1, 41):
        least = ((1 - dial) * costs.max(axis=1) + dial * costs.mean(axis=1)).min()
        assert min(point.blended(dial) for point in points) == pytest.approx(least)


@pytest.mark.parametrize("seed", range(3))
def test_binding_under_regret_and_a_requirement_matches_enumeration(seed):
    profile = random_profile(seed, items=5, classes=3, rankings=3)
    answer, problem = explained(profile, aggregate(profile, fairness="regret", require=["0 in 2"]))
    budget, orders = Budget(60), every_ranking(5)
    found = find_binding(answer, problem, find_optimum(answer, problem, budget, 1), budget)
    costs = naive_costs(profile, orders)
    regrets = (costs - costs.min(axis=0))[orders[:, 0] == 2]
    for k, binding in found.items():
        without = np.delete(regrets, k, axis=1).max(axis=1).min()
        assert binding.binds == (without < regrets.max(axis=1).min() - 1e-9)
