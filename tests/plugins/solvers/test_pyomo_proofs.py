"""Bounds and proofs against exact fractions, on costs that strain a back end's tolerances.

RANKAGG_CASES sets the number of cases for each back end.
"""

import os
from fractions import Fraction

import numpy as np
import pytest

from rankagg_core import Problem, Profile, aggregate
from rankagg_plugins.model import MinMaxModel
from support import every_ranking, naive_distance, ranks_of

CASES = int(os.environ.get("RANKAGG_CASES", 12))
ROUNDING = Fraction(1, 10**11)


def exact_objectives(profile, candidates, distance):
    worst = np.zeros(len(candidates), object)
    for k, weight in enumerate(profile.weights):
        rows = profile.rows(k)
        counts = [Fraction(count) for count in profile.counts[rows]]
        halves = [2 * naive_distance(distance, candidates, g) for g in profile.positions[rows]]
        paid = sum(h.astype(int).astype(object) * c for h, c in zip(halves, counts, strict=True))
        worst = np.maximum(worst, paid * (Fraction(weight) / sum(counts) / 2))
    return worst


def straining_profile(rng):
    items, sizes = rng.integers(3, 7), rng.integers(1, 4, rng.integers(1, 5))
    shape = (sizes.sum(), items)
    ranks = rng.integers(0, items, shape) if rng.random() < 0.3 else rng.random(shape)
    large = rng.choice([1, 3, 10], len(ranks)) * 10 ** rng.integers(rng.integers(3, 8), 8)
    counts = np.where(rng.random(len(ranks)) < 0.6, large, 2) - rng.integers(0, 2, len(ranks))
    if rng.random() < 0.2:
        counts = counts * 0.7  # No grid.
    classes = np.repeat(np.arange(len(sizes)), sizes)
    profile = Profile.from_ranks(ranks, classes=classes, counts=counts)
    weights = [1] if rng.random() < 0.6 else [1, 1, 0.3, 1 + 1e-7, 1e-6, 1e-3, 1e3, 1e6]
    return profile.with_weights({name: rng.choice(weights) for name in profile.class_names})


def check_case(seed, backend):
    """Solve as an LP, as an integer program or with a constraint, and check all that is claimed."""
    rng = np.random.default_rng(seed)
    profile, distance = straining_profile(rng), rng.choice(["kemeny", "prs"]).item()
    allowed = every_ranking(len(profile.items))
    if seed % 4 == 0:
        result = aggregate(profile, distance=distance, pipeline=f"pyomo:backend={backend}+sort")
    elif seed % 4 == 1:
        minmax = MinMaxModel(Problem(profile, distance))
        minmax.model.constraints.add(minmax.position(profile.items[0]) <= 2)
        result, allowed = minmax.solve(backend), allowed[allowed[:, 0] <= 2]
        assert result.order.index(profile.items[0]) < 2
    else:
        pipeline = f"pyomo:backend={backend},integer=true"
        result = aggregate(profile, distance=distance, pipeline=pipeline)
    least = exact_objectives(profile, allowed, distance).min()
    [cost] = exact_objectives(profile, ranks_of(result, profile)[None] + 1, distance)
    assert Fraction(result.lower_bound) <= least * (1 + ROUNDING), seed
    assert result.status != "optimal" or cost <= least * (1 + ROUNDING), seed
    assert result.stopped_by == "done", seed
    if seed % 4:
        assert result.gap < 1e-4, seed
        assert result.gap < 1e-8 or "too coarse" in result.notes[-1], seed
    return result


def test_nothing_false_is_claimed(backend):
    results = [check_case(seed, backend) for seed in range(CASES)]
    assert sum(result.status == "optimal" for result in results) >= 0.7 * CASES


def test_an_order_that_is_cheaper_by_less_than_the_tolerances_is_found(backend):
    ranks = [[2, 1, 4, 5, 3], [4, 5, 1, 3, 2], [4, 1, 5, 2, 3], [3, 4, 2, 1, 5]]
    profile = Profile.from_ranks(ranks, classes=list("xxyy"), counts=[3e7, 1, 1, 1e7 + 1])
    result = aggregate(profile, pipeline=f"pyomo:backend={backend},integer=true")
    least = exact_objectives(profile, every_ranking(5), "kemeny").min()
    assert round(float(least), 8) == 4.00000007
    assert (result.objective, result.status) == (pytest.approx(least, rel=1e-12), "optimal")
