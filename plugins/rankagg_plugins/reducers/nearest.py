"""The paper's step from the min set distance to the median."""

import attrs
import numpy as np

from rankagg_core import Context, InputError, Problem, Reducer
from rankagg_plugins.selectors.min_pick import MinPick


@attrs.frozen
class Nearest(Reducer):
    """Keeps, in each class, only the rankings nearest to the one that `min-pick` selects."""

    name = "nearest"

    def check(self, problem: Problem) -> None:
        if not problem.profile.is_complete:
            raise InputError(
                "nearest measures from an input ranking, and some leave items out. "
                "Use --missing bottom, or the pipeline auto."
            )

    def reduce(self, problem: Problem, context: Context) -> Problem:
        profile, left = problem.profile, context.seconds_left
        anchor = MinPick().select(problem, context if left is None else context.limited(left / 2))
        distances = problem.distances(anchor)
        least = np.minimum.reduceat(distances, profile.starts[:-1])
        kept = np.flatnonzero(distances <= least[profile.row_classes] * (1 + 1e-12))
        nearest = attrs.evolve(
            profile,
            positions=profile.positions[kept],
            counts=profile.counts[kept],
            starts=np.searchsorted(kept, profile.starts),
        )
        return Problem(nearest, problem.distance, "median")
