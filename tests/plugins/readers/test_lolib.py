"""Matrices of comparisons."""

import itertools

import numpy as np
import pytest

from inputs import read_as, refusal, spelled
from rankagg_core import aggregate

MATRIX = "3\n9 2 0\n1 0 0\n0 1 0\n"


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "A title\n3\n9 2\n0\n1 0\n0\n\n0 1\n0\n",
        "# made by hand\r\n3\r\n-1\t2.0\t0.0\r\n1e0\t0\t0\r\n0\t1\t0\r\n",
    ],
)
@pytest.mark.parametrize("missing", ["bottom", "error"])
def test_a_cell_counts_its_row_over_its_column(text, missing):
    profile = read_as(text, "m", format="lolib", missing=missing)
    assert profile.items == ("1", "2", "3")
    assert spelled(profile) == {"all": ["1 > 2", "1 > 2", "2 > 1", "3 > 2"]}


def test_the_best_order_has_the_largest_sum_above_the_diagonal():
    matrix = np.random.default_rng(0).integers(0, 30, (6, 6)) * (1 - np.eye(6, dtype=int))
    text = "6\n" + "\n".join(" ".join(map(str, row)) for row in matrix)
    best = max(np.triu(matrix[np.ix_(o, o)]).sum() for o in itertools.permutations(range(6)))
    assert aggregate(read_as(text, "N-x")).objective == pytest.approx(1 - best / matrix.sum())


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("0 1\n1 0\n", "line 1: expected the number of items"),
        ("3\n0 1 1\n1 0\n1 1 0\n", "line 3: there are 8 numbers in 3 lines"),
        ("3\n0 1 1 1\n1 0\n1 1 0\n", "line 2: there are 9 numbers"),
        ("2\n0 -4\n1 0\n", "line 2: '-4' is no count of 0 or more. Add the same"),
        ("2\n0 1,5\n1 0\n", "decimal point"),
        ("2\n0 1e16\n1 0\n", "line 2: the count must be"),
        ("2\n5 0\n0 5\n", "compares nothing"),
        ("999999\n0 1\n", "past the limit"),
    ],
)
def test_bad_matrices(text, part):
    assert part in refusal(text, "m", format="lolib")
