"""The classic problem, with no classes."""

import attrs
import numpy as np

from rankagg_core import Context, Problem, Reducer


@attrs.frozen
class Pool(Reducer):
    """All classes as one, in which each ranking counts as often as its class's weight says."""

    name = "pool"

    def reduce(self, problem: Problem, context: Context) -> Problem:
        profile = problem.profile
        if len(profile.class_names) == 1 and problem.set_distance == "median":
            return problem
        pooled = attrs.evolve(
            profile,
            class_names=("all",),
            weights=np.ones(1),
            counts=profile.counts * (profile.weights / profile.weights.min())[profile.row_classes],
            starts=np.array([0, len(profile.counts)]),
        )
        return Problem(pooled, problem.distance, "median")
