import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rankagg_core import InputError, Profile, Ranking
from support import midranks


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=12))
def test_positions_follow_the_papers_formula(values):
    ranking = Ranking(values)
    assert ranking.positions.tolist() == midranks(values).tolist()
    assert ranking.has_ties == (len(set(values)) < len(values))
    assert ranking.groups == [
        [i for i, value in enumerate(values) if value == level] for level in sorted(set(values))
    ]


@given(st.permutations(range(6)))
def test_an_order_is_not_its_positions(order):
    ranking = Ranking.from_order(order)
    assert ranking.order.tolist() == order
    assert [ranking.positions[item] for item in order] == [1, 2, 3, 4, 5, 6]


def test_rankings_are_values():
    assert Ranking([5, 9, 5]) == Ranking([0, 1, 0]) != Ranking([0, 1, 2])
    assert len({Ranking([5, 9, 5]), Ranking([0, 1, 0])}) == 1
    with pytest.raises(ValueError, match="read-only"):
        Ranking([1, 2]).positions[0] = 2


@pytest.mark.parametrize("order", [[0, 0, 1], [1, 2, 3], [[0, 1]]])
def test_an_order_holds_each_item_once(order):
    with pytest.raises(InputError, match="each item number"):
        Ranking.from_order(order)


def test_repeats_become_counts_within_a_class_only():
    profile = Profile.from_ranks([[1, 2], [2, 1], [1, 5], [1, 2]], classes=["x", "x", "x", "y"])
    assert profile.positions.tolist() == [[1, 2], [2, 1], [1, 2]]
    assert profile.counts.tolist() == [2, 1, 1]
    assert profile.sizes.tolist() == [3, 1]
    assert np.array_equal(profile.row_classes, [0, 0, 1])
