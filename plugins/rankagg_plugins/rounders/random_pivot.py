"""The rounding of FASLP-Pivot (Ailon, Charikar and Newman)."""

import attrs
import numpy as np

from rankagg_core import Context, Problem, Ranking, Rounder, Solution
from rankagg_plugins._arrays import Ints
from rankagg_plugins.rounders._splitting import order_by_splitting


@attrs.frozen
class RandomPivot(Rounder):
    """Quicksort on random pivots, with the relaxed solution as the chance of going first."""

    name = "random-pivot"
    needs = "pairs"

    def round(self, problem: Problem, solution: Solution, context: Context) -> Ranking:
        pairs, rng = solution.pairs, context.rng
        assert pairs is not None

        def split(group: Ints) -> list[Ints]:
            at = rng.integers(len(group))
            others = np.delete(group, at)
            first = rng.random(len(others)) < pairs[others, group[at]]
            return [others[first], group[at : at + 1], others[~first]]

        return order_by_splitting(len(pairs), split)
