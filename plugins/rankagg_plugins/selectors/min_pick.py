"""min-Pick-Perm."""

import attrs
import numpy as np

from rankagg_core import Context, Problem, Ranking, Selector
from rankagg_plugins.selectors.pick import best_row


@attrs.frozen
class MinPick(Selector):
    """The input ranking, from any class, that is closest to a ranking of every other class."""

    name = "min-pick"

    def select(self, problem: Problem, context: Context) -> Ranking:
        # A ranking is at distance 0 from its own class, so the paper's score is its min objective.
        profile, nearest = problem.profile, attrs.evolve(problem, set_distance="min")
        return Ranking(
            profile.positions[best_row(nearest, np.arange(len(profile.counts)), context)]
        )
