"""Pick-Rnd-Perm and Pick-Opt-Perm, which draw only from the classes of largest weight."""

import attrs
import numpy as np

from rankagg_core import Context, Problem, Profile, Ranking, Selector
from rankagg_plugins._arrays import Ints


@attrs.frozen
class PickRandom(Selector):
    """An input ranking drawn at random from the classes of largest weight."""

    name = "pick-random"

    def select(self, problem: Problem, context: Context) -> Ranking:
        rows = _heaviest_rows(problem.profile)
        counts = problem.profile.counts[rows]
        return Ranking(problem.profile.positions[context.rng.choice(rows, p=counts / counts.sum())])


@attrs.frozen
class PickBest(Selector):
    """The input ranking of least objective among the classes of largest weight."""

    name = "pick-best"

    def select(self, problem: Problem, context: Context) -> Ranking:
        row = best_row(problem, _heaviest_rows(problem.profile), context)
        return Ranking(problem.profile.positions[row])


def best_row(problem: Problem, rows: Ints, context: Context) -> int:
    """The first of these rows with the least objective, or the best so far if time runs out."""
    best, least = int(rows[0]), np.inf
    for done, row in enumerate(rows):
        if least == 0 or (done and context.should_stop()):
            break
        objective = problem.objective(problem.class_costs(Ranking(problem.profile.positions[row])))
        if objective < least:
            best, least = int(row), objective
        if done % 100 == 0:
            context.progress(f"scoring input {done + 1} of {len(rows)}", objective=least)
    return best


def _heaviest_rows(profile: Profile) -> Ints:
    return np.flatnonzero(profile.weights[profile.row_classes] == profile.weights.max())
