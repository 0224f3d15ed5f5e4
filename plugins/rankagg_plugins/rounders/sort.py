"""The rounding of mmSP-Conv."""

import attrs
import numpy as np

from rankagg_core import Context, Problem, Ranking, Rounder, Solution


@attrs.frozen
class Sort(Rounder):
    """Sorts the items by their relaxed positions, and breaks ties at random."""

    name = "sort"
    needs = "positions"

    def round(self, problem: Problem, solution: Solution, context: Context) -> Ranking:
        assert solution.positions is not None
        positions = solution.positions.round(6)  # A solver's last digits must not break ties.
        return Ranking.from_order(np.lexsort((context.rng.random(len(positions)), positions)))
