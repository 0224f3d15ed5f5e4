"""What the rules share: a score for each item, one tie-break, and one way to stop early."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from rankagg_core import Context, Problem, Profile, Ranking, Solution, Solver
from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins.rules._ballots import ROUNDING, borda_scores


class _Stopped(Exception):
    """The time is up, and the rule has no scores yet."""


class Rule(Solver):
    """Orders the items by a score, then by Borda score, then as the profile lists them."""

    @abstractmethod
    def scores(self, profile: Profile, borda_order: Ints, context: Context) -> Array:
        """A finite number for each item; higher is better."""

    def solve(self, problem: Problem, context: Context) -> Solution:
        order = descending(borda_scores(problem.profile))
        try:
            scores = self.scores(problem.profile, order, context)
        except _Stopped:
            context.note(f"{self} was stopped before it had an answer, so it gave the Borda order.")
        else:
            order = order[descending(scores[order])]
        return Solution(ranking=Ranking.from_order(order))


def descending(values: Floats) -> Ints:
    """Indices from the highest value down. Values equal up to rounding keep their order."""
    order = np.argsort(-values)
    ordered = values[order]
    drops = ordered[:-1] - ordered[1:] > ROUNDING * np.abs(ordered[:-1])
    levels = np.zeros(len(values), dtype=np.int64)
    levels[order[1:]] = np.cumsum(drops)
    return np.argsort(levels, kind="stable")


def steps(total: int, size: int, context: Context) -> Iterator[slice]:
    """Cut `range(total)` into slices, and abandon the rule between two if the run must stop."""
    size = max(1, size)
    for start in range(0, total, size):
        if context.should_stop():
            raise _Stopped
        yield slice(start, min(start + size, total))
