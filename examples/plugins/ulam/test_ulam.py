import pytest

from rankagg_core import InputError, aggregate, score
from rankagg_core.testing import checks_for

VOTES = {"x": [list("abcde")], "y": [list("cdeab")]}


@pytest.mark.parametrize("check", checks_for("ulam"), ids=str)
def test_conforms(check):
    check()


@pytest.mark.parametrize(("order", "moves"), [("bcdea", 1), ("cdeab", 2), ("edcba", 4)])
def test_counts_moves(order, moves):
    assert score([list("abcde")], list(order), distance="ulam").objective == moves


def test_auto_meets_the_classes_halfway():
    result = aggregate(VOTES, distance="ulam")
    assert (result.objective, result.lower_bound) == (1, 1)


def test_a_solver_that_needs_structure_refuses():
    with pytest.raises(InputError, match="cannot run"):
        aggregate(VOTES, distance="ulam", pipeline="prox+sort")
