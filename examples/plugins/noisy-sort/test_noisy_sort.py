import numpy as np
import pytest

from rankagg_core import Profile, aggregate
from rankagg_core.testing import checks_for


@pytest.mark.parametrize("check", checks_for("noisy-sort", "noisy-lp"), ids=str)
def test_conforms(check):
    check()


def test_noise_beats_a_plain_sort_and_keeps_the_bound():
    profile = Profile.from_ranks(np.random.default_rng(0).random((6, 15)), classes=range(6))
    plain = aggregate(profile, distance="spearman", pipeline="pyomo+noisy-sort:tries=0")
    noisy = aggregate(profile, distance="spearman", pipeline="pyomo+noisy-sort:tries=500")
    assert 0 < noisy.lower_bound <= noisy.objective < plain.objective
