import numpy as np
import pytest

from rankagg_core import Profile, score
from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.positions import Positions

NAN = np.nan


def positions_of(ranks, **keys):
    profile = Profile.from_ranks(ranks, missing="ignore", **keys)
    return Positions(Answer.of(profile, score(profile, profile.items)))


def test_a_class_s_position_is_its_mean_with_counts_and_ties():
    found = positions_of([[1, 2, 3], [2, 1, 1], [3, 2, 1]], classes=list("xxy"), counts=[3, 1, 1])
    assert found.of_classes([0, 1]).tolist() == [[1.5, 1.875, 2.625], [3, 2, 1]]
    assert found.spread == pytest.approx(np.std(found.of_classes([0, 1]), axis=0))
    assert found.contested.tolist() == [2, 0, 1]


def test_a_partial_ranking_that_agrees_contests_nothing():
    found = positions_of([[1, 2, 3, 4], [NAN, NAN, 1, 2]], classes=list("xy"))
    np.testing.assert_array_equal(found.of_classes([1])[0], [NAN, NAN, 3, 4])
    assert found.contested.tolist() == []


def test_a_partial_ranking_swaps_the_places_of_its_own_items():
    found = positions_of([[1, 2, 3, 4], [NAN, 2, NAN, 1]], classes=list("xy"))
    np.testing.assert_array_equal(found.of_classes([1])[0], [NAN, 4, NAN, 2])


def test_in_a_single_class_the_rankings_contest():
    found = positions_of([[1, 2, 3], [3, 2, 1]], counts=[3, 1])
    assert found.spread == pytest.approx([np.std([1, 1, 1, 3]), 0, np.std([3, 3, 3, 1])])
