import itertools

import pytest

from rankagg_core import aggregate, score
from rankagg_core.testing import checks_for

VOTES = {"x": [list("abcde")], "y": [list("abced")], "z": [list("edcba")]}


@pytest.mark.parametrize("check", checks_for("squares"), ids=str)
def test_conforms(check):
    check()


def test_auto_finds_the_least_sum():
    sums = [
        sum(entry.cost**2 for entry in score(VOTES, order).classes)
        for order in itertools.permutations("abcde")
    ]
    result = aggregate(VOTES, fairness="squares")
    assert (result.objective, result.status) == (min(sums), "optimal")
