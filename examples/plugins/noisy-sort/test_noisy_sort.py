import numpy as np
import pytest

from rankagg_core import Profile, aggregate
from rankagg_core.testing import checks_for


@pytest.mark.parametrize("check", checks_for("noisy-sort", "noisy-prox"), ids=str)
def test_conforms(check):
    check()


def test_noise_beats_a_plain_sort_and_keeps_the_bound():
    profile = Profile.from_ranks(np.random.default_rng(0).random((6, 15)), classes=range(6))
    plain = aggregate(profile, pipeline="prox+noisy-sort:tries=0")
    noisy = aggregate(profile, pipeline="noisy-prox")
    assert 0 < noisy.lower_bound <= noisy.objective < plain.objective
