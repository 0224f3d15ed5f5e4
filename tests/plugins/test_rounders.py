import itertools
import math

import numpy as np
import pytest

from rankagg_core import Context, Problem, Profile, Solution
from rankagg_plugins.rounders import Pivot, RandomPivot, Sort
from support import random_profile


def papers_pivot(items, u, w):
    """mmKT-Conv as printed. Of equal pivots it takes the most even split, as `Pivot` does."""
    if len(items) < 2:
        return items

    def h(x, y):
        return int(u[x, y] >= 0.5) if x > y else 1 - h(y, x)

    def ratio(v, wk):
        rest = [x for x in items if x != v]
        split = [(x, y) for x, y in itertools.permutations(rest, 2) if h(v, x) and h(y, v)]
        a = sum(h(x, v) * wk[v, x] + h(v, x) * wk[x, v] for x in rest) + sum(wk[p] for p in split)
        b = sum(u[x, v] * wk[v, x] + u[v, x] * wk[x, v] for x in rest)
        b += sum(u[x, y] * wk[y, x] + u[y, x] * wk[x, y] for x, y in split)
        return a / b if b else math.inf if a else 0

    def unevenness(v):
        return abs(sum(h(x, v) - h(v, x) for x in items if x != v))

    v = min(items, key=lambda v: (round(max(ratio(v, wk) for wk in w), 9), unevenness(v)))
    left = [x for x in items if x != v and h(x, v)]
    right = [x for x in items if x != v and not h(x, v)]
    return [*papers_pivot(left, u, w), v, *papers_pivot(right, u, w)]


@pytest.mark.parametrize("seed", range(30))
def test_pivot_is_the_papers_rule(seed):
    profile = random_profile(seed, 8, 3, 2, ties=seed % 2)
    u = np.triu(np.random.default_rng(seed).integers(0, 5, (8, 8)) / 4, 1)
    u += np.tril(1 - u.T, -1)
    prefers = profile.positions[:, :, None] < profile.positions[:, None, :]
    w = np.add.reduceat(prefers * profile.counts[:, None, None], profile.starts[:-1])
    ranking = Pivot().round(Problem(profile), Solution(pairs=u), Context())
    assert ranking.order.tolist() == papers_pivot(list(range(8)), u, w)


@pytest.mark.parametrize("rounder", [Pivot(), RandomPivot()])
def test_an_order_of_many_items_is_kept(rounder):
    places = np.random.default_rng(0).permutation(1500)
    solution = Solution(pairs=np.less.outer(places, places) * 1.0)
    ranking = rounder.round(Problem(Profile.from_ranks([places])), solution, Context())
    assert np.array_equal(ranking.positions, places + 1)


def test_random_pivot_takes_the_fraction_as_a_chance():
    problem, context = Problem(Profile.from_ranks([[1, 2]])), Context()
    solution = Solution(pairs=np.array([[0, 0.8], [0.2, 0]]))
    firsts = [RandomPivot().round(problem, solution, context).order[0] for _ in range(1000)]
    assert np.mean(firsts) == pytest.approx(0.2, abs=0.04)


def test_sort_breaks_only_ties_at_random():
    problem = Problem(Profile.from_ranks([[1, 2, 3]]))
    solution = Solution(positions=np.array([2, 2 + 1e-10, 1]))
    orders = {tuple(Sort().round(problem, solution, Context(seed=s)).order) for s in range(20)}
    assert orders == {(2, 0, 1), (2, 1, 0)}
