"""A profile as one electorate of weighted rankings."""

from collections.abc import Callable

import numpy as np

from rankagg_core import Profile
from rankagg_plugins._arrays import Floats

ROUNDING = 1e-11
"""Sums this close, relatively, count as equal: weights of 0.1 and 0.2 balance one of 0.3."""

CELLS_PER_BLOCK = 1 << 19


def ballot_weights(profile: Profile) -> Floats:
    """Each row's count times its class's weight."""
    return profile.counts * profile.weights[profile.row_classes]


def lengths(positions: Floats) -> Floats:
    """How many items each row ranks, as a column."""
    ranked: Floats = (~np.isnan(positions)).sum(axis=1, keepdims=True, dtype=np.float64)
    return ranked


def total_points(profile: Profile, points: Callable[[Floats], Floats]) -> Floats:
    """Each item's weighted sum of `points(positions)`, in one pass with no large temporary."""
    weights, total = ballot_weights(profile), np.zeros(len(profile.items))
    size = max(1, CELLS_PER_BLOCK // len(total))
    for start in range(0, len(weights), size):
        rows = slice(start, start + size)
        total += weights[rows] @ points(profile.positions[rows])
    return total


def borda_scores(profile: Profile) -> Floats:
    """n − position from a complete ranking; a shorter one is centred on the same mean."""
    middle = (len(profile.items) - 1) / 2

    def points(positions: Floats) -> Floats:
        return middle + np.nan_to_num((lengths(positions) + 1) / 2 - positions, copy=False)

    return total_points(profile, points)
