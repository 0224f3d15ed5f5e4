"""Kendall's distance, for users to whom some items matter more than others."""

import fnmatch

import attrs
import numpy as np
from numpy.typing import NDArray

from rankagg_core import PairDistance, Ranking


@attrs.frozen
class ItemWeighted(PairDistance):
    """Each reversed pair costs the product of its items' weights.

    Items whose label matches the pattern `items` have the weight `weight`, and the others 1.
    """

    name = "item-weighted"
    pseudometric = True
    takes_ties = True
    reads_labels = True

    items: str = "1*"
    weight: float = attrs.field(default=3.0, validator=attrs.validators.gt(0))

    def between(self, candidate: Ranking, given: Ranking) -> float:
        # A pair that only one of the two ties counts half.
        return float((np.abs(_signs(candidate) - _signs(given)) * self._pairs(given)).sum() / 4)

    def pair_costs(self, given: Ranking) -> NDArray[np.float64]:
        return (_signs(given) + 1) / 2 * self._pairs(given)

    def _pairs(self, given: Ranking) -> NDArray[np.float64]:
        chosen = [fnmatch.fnmatchcase(label, self.items) for label in given.labels]
        weights = np.where(chosen, self.weight, 1.0)
        return np.outer(weights, weights)


def _signs(ranking: Ranking) -> NDArray[np.float64]:
    """`[a, b]` is 1 if a comes after b, −1 if before, and 0 for a tie."""
    return np.sign(np.subtract.outer(ranking.positions, ranking.positions))
