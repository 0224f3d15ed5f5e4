"""Random rankings, dressed as real tables are."""

import pytest

from dressing import dress, outcome
from inputs import read_as, spelled

batches = pytest.mark.parametrize("batch", range(4))


@batches
def test_with_its_options_a_table_reads_back_exactly(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        case = dress(seed)
        assert spelled(read_as(case.text, missing="ignore", **case.options)) == case.means, seed


@batches
def test_without_them_it_reads_back_or_offers_the_right_ones(batch):
    for seed in range(25 * batch, 25 * batch + 25):
        case = dress(seed)
        assert case.silent or outcome(case) in ("right", "asks"), seed


@pytest.mark.parametrize("seed", [17, 151, 1607, 2922, 3917, 5102, 5199, 7071, 7947])
def test_rare_coincidences_are_not_misread(seed):
    assert outcome(dress(seed)) in ("right", "asks")
