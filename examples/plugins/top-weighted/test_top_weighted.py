import itertools

import pytest

from rankagg_core import aggregate, score
from rankagg_core.testing import checks_for

VOTES = {"x": [list("abcde"), list("badce")], "y": [list("edabc")], "z": [list("ceabd")]}


@pytest.mark.parametrize("check", checks_for("top-weighted", "top-weighted:power=0.5"), ids=str)
def test_conforms(check):
    check()


def test_a_swap_costs_more_at_the_top():
    at_top = score([list("abc")], list("bac"), distance="top-weighted").objective
    below = score([list("abc")], list("acb"), distance="top-weighted").objective
    assert (at_top, below) == pytest.approx((2 * (1 - 1 / 2), 2 * (1 / 2 - 1 / 3)))


@pytest.mark.parametrize("pipeline", ["exact", "auto"])
def test_the_optimum_is_found_and_proved(pipeline):
    orders = itertools.permutations("abcde")
    best = min(score(VOTES, order, distance="top-weighted").objective for order in orders)
    result = aggregate(VOTES, distance="top-weighted", pipeline=pipeline)
    assert (result.objective, result.status) == (pytest.approx(best), "optimal")
