"""Costs measured from what each class cannot avoid."""

import attrs
import numpy as np

from rankagg_core import LinearFairness, Problem, Terms

# A best and a worst this close differ by the rounding of sums alone.
_ROUNDING = 1e-12


@attrs.frozen
class Regret(LinearFairness):
    """The most that a class pays beyond its own best."""

    name = "regret"
    needs = "best"
    gives_way = True

    def terms(self, problem: Problem) -> Terms:
        assert problem.extremes
        best = problem.extremes.best
        return Terms(np.ones(len(best)), offsets=-best)


@attrs.frozen
class Relative(LinearFairness):
    """The most that a class pays beyond its own best, as a part of the way to its worst."""

    name = "relative"
    needs = "worst"
    gives_way = True

    def terms(self, problem: Problem) -> Terms:
        assert problem.extremes
        best, worst = problem.extremes.best, problem.extremes.worst
        assert worst is not None
        span = np.where(worst - best > _ROUNDING * worst, worst - best, np.inf)
        weights = problem.profile.weights / span
        return Terms(weights, offsets=-weights * best)
