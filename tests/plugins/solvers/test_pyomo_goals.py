"""`pyomo` and `MinMaxModel` under each fairness and requirement, against enumeration.

RANKAGG_CASES sets the number of cases for each back end.
"""

import os

import numpy as np
import pyomo.environ as pyo
import pytest

from objectives import FAIRNESSES, Squares, Truth, random_case, random_requirements
from rankagg_core import (
    Extremes,
    InputError,
    LinearFairness,
    Problem,
    Profile,
    RankaggError,
    Terms,
    aggregate,
)
from rankagg_plugins.model import MinMaxModel
from support import every_ranking, naive_costs, random_profile

CASES = int(os.environ.get("RANKAGG_CASES", 18))
LINEAR = [fairness for fairness in FAIRNESSES if fairness != "squares"]


def check_case(seed, backend):
    """Solve as an integer program, as an LP or with a constraint, and check all that is claimed."""
    rng = np.random.default_rng([seed, *backend.encode()])
    fairness, way = LINEAR[seed % len(LINEAR)], seed // len(LINEAR) % 3
    distance = rng.choice(["kemeny", "prs"]).item()
    profile = random_case(
        rng, rng.integers(1, 7), missing=distance == "kemeny" and rng.random() < 0.3
    )
    set_distance = "min" if len(profile.counts) == len(profile.weights) else "median"
    required = random_requirements(rng, profile) if rng.random() < 0.75 else []
    texts = [text for text, _ in required]
    if not len(Truth(profile, distance, set_distance, fairness, required).ranks):
        required, texts = [], []
    if way == 2:
        problem = Problem(profile, distance, set_distance, fairness=fairness, requirements=texts)
        minmax = MinMaxModel(problem)
        if len(profile.items) > 1:
            minmax.model.constraints.add(minmax.position(profile.items[0]) <= 2)
        required = [*required, ("", lambda ranks: ranks[..., 0] <= 2)]
    truth = Truth(profile, distance, set_distance, fairness, required)
    if not len(truth.ranks):
        with pytest.raises(InputError, match="together with the requirements"):
            minmax.solve(backend)
        return
    if way == 2:
        result = minmax.solve(backend)
    else:
        result = aggregate(
            profile,
            distance=distance,
            set_distance=set_distance,
            fairness=fairness,
            require=texts,
            pipeline=f"pyomo:backend={backend}" + [",integer=true", "+sort+local-search"][way],
        )
    least = truth.objectives.min()
    assert result.objective == pytest.approx(truth.objective_of(result.order)), seed
    assert result.lower_bound <= least * (1 + 1e-10) + 1e-11, seed
    assert result.relaxation <= least + 1e-5, seed
    if way != 1:
        assert result.objective == pytest.approx(least), seed
        assert result.status == "optimal" or "too coarse" in " ".join(result.notes), seed
        assert result.gap < 1e-4, seed


def test_the_optimum_and_a_valid_bound(backend):
    for seed in range(CASES):
        check_case(seed, backend)


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_a_fairness_with_fewer_terms_than_classes(distance):
    weights, offsets = np.array([[1, 2, 0], [0, 0.5, 3]]), [-4, 1]

    class Sides(LinearFairness):
        name = "sides"

        def terms(self, problem):
            return Terms(weights, offsets=offsets)

    profile = random_profile(2, 6, 3, 2)
    least = (naive_costs(profile, every_ranking(6), distance) @ weights.T + offsets).max(1).min()
    whole, relaxed = (
        aggregate(profile, distance=distance, fairness=Sides(), pipeline=pipeline)
        for pipeline in ("pyomo:integer=true", "pyomo+sort")
    )
    assert (whole.objective, whole.status) == (pytest.approx(least), "optimal")
    assert least / 2 < relaxed.lower_bound <= least


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
@pytest.mark.parametrize("seconds", [1e-3, 0.7])
def test_requirements_are_met_at_a_time_limit(distance, seconds):
    profile = random_profile(0, 200, 4, 2)
    free = aggregate(profile, pipeline="borda").order
    texts = [
        f"{free[-1]} > {free[0]}",
        f"{free[1]} in 100..110",
        f"at least 2 of {', '.join(free[-5:-1])} in 1..5",
    ]
    for result in (
        aggregate(
            profile,
            distance=distance,
            require=texts,
            pipeline="pyomo:integer=true",
            time_limit=seconds,
        ),
        MinMaxModel(Problem(profile, distance, requirements=texts)).solve(time_limit=seconds),
    ):
        assert result.stopped_by == "time-limit"
        assert result.order.index(free[-1]) < result.order.index(free[0])
        assert free[1] in result.order[99:110]
        assert len(set(free[-5:-1]) & set(result.order[:5])) >= 2


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_a_model_that_is_cut_short_gives_its_start_only_if_the_constraints_hold(distance):
    problem = Problem(random_profile(0, 30, 4, 2), distance)
    start = MinMaxModel(problem).solve(time_limit=1e-6).order

    def solve(change):
        change(minmax := MinMaxModel(problem))
        return minmax.solve(time_limit=1e-6).order

    assert solve(lambda m: m.model.constraints.add(m.position(start[0]) <= 1)) == start
    for change in (
        lambda m: m.model.constraints.add(m.position(start[0]) >= 2),
        lambda m: m.model.constraints.add(m.model.q <= 0),
        lambda m: m.model.add_component("own", pyo.Var()),
        lambda m: [variable.fix(0) for variable in m.model.x.values()],
        lambda m: m.model.x.setub(0),
    ):
        with pytest.raises(RankaggError, match="in the time given"):
            solve(change)


def test_a_model_is_solved_from_the_bests_that_the_result_reports():
    profile = random_profile(3, 6, 3, 2)
    guessed = Problem(
        profile, fairness="regret", extremes=Extremes(np.array([0.0, 9, 1]), None, False)
    )
    result, least = MinMaxModel(guessed).solve(), Truth(profile, "kemeny", "median", "regret")
    assert (result.objective, result.status) == (pytest.approx(least.objectives.min()), "optimal")


def test_requirements_that_conflict_get_the_error_of_auto():
    rankings, texts = [list("abcd")], ["a > b", "c in 1..3", "b in 1"]
    errors = set()
    for attempt in (
        lambda: aggregate(rankings, require=texts),
        lambda: aggregate(rankings, require=texts, pipeline="pyomo:integer=true"),
        lambda: MinMaxModel(Problem(Profile.from_orders(rankings), requirements=texts)),
    ):
        with pytest.raises(InputError, match=r"a > b\n  b in 1$") as caught:
            attempt()
        errors.add(str(caught.value).partition(": no order")[2])
    assert len(errors) == 1


def test_what_a_program_cannot_express_is_refused():
    profile = random_profile(0, 4, 2, 2)
    with pytest.raises(InputError, match="declares linear terms"):
        MinMaxModel(Problem(profile, fairness=Squares()))
    with pytest.raises(InputError, match=r"pyomo\+pivot\+local-search"):
        aggregate(profile, require=[f"{profile.items[0]} in 1"], pipeline="pyomo+pivot")
