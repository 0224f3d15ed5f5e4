"""What else could have been: the pooled consensus, each class alone, each class left out."""

import attrs
import numpy as np

from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.costs import below
from rankagg_core._analysis.positions import Positions
from rankagg_core._analysis.subsets import only, pooled
from rankagg_core._interfaces.context import Context
from rankagg_core._interfaces.problem import Problem
from rankagg_core._interfaces.stages import Solution, Solver
from rankagg_core._model.ranking import Floats, Ranking
from rankagg_core._model.result import Result
from rankagg_core._pipeline.aggregate import aggregate, numbered
from rankagg_core._support.errors import InputError

SECONDS = 6.0
"""The default time for all the side searches of one page or plot."""

# A shorter search would spend all its time on setting up.
_SHORTEST_SEARCH = 0.1


@attrs.frozen
class _Given(Solver):
    """Hands a known ranking to the refiners after it."""

    name = "given"
    ranking: Ranking

    def solve(self, problem: Problem, context: Context) -> Solution:
        return Solution(ranking=Ranking.from_order(self.ranking.order))

    def __str__(self) -> str:
        return self.name


class Budget:
    """Time to share out among side searches. Ctrl-C ends them all."""

    def __init__(self, seconds: float) -> None:
        self._timer = Context(time_limit=seconds)
        if self._timer.seconds_left is None:
            raise InputError("The time limit for side figures must be seconds, not None.")

    @property
    def left(self) -> float:
        return self._timer.seconds_left or 0.0

    def search(self, problem: Problem, seconds: float, start: Ranking | None = None) -> Result:
        """Run `auto`, or local search from `start`, for about `seconds` or what time is left."""
        found = aggregate(
            problem.profile,
            distance=problem.distance,
            set_distance=problem.set_distance,
            pipeline="auto" if start is None else [_Given(start), "local-search"],
            time_limit=min(self.left, max(seconds, _SHORTEST_SEARCH)),
        )
        if found.stopped_by == "interrupt":
            self._timer = Context(time_limit=0)
        return found


@attrs.frozen(eq=False)
class Pooled:
    """The pooled consensus, and what it costs each class."""

    ranking: Ranking
    costs: Floats
    proven: bool


@attrs.frozen
class Alone:
    """The least that a class could pay if it chose the ranking."""

    cost: float
    proven: bool


@attrs.frozen
class Optimum:
    """What is known of the least worst cost of a strict order."""

    bound: float | None
    cost: float


@attrs.frozen
class Binding:
    """Whether the least worst cost falls if a class is left out. None if that is not settled."""

    binds: bool | None = None
    cost_without: float | None = None


def find_pooled(answer: Answer, problem: Problem, budget: Budget, share: float) -> Pooled:
    """Search for the pooled consensus with a share of the time left."""
    merged = pooled(problem)
    found = budget.search(merged, share * budget.left)
    ranking, cost = numbered(found.ranking, merged.profile.items), found.objective
    # Where the answer is itself a pooled consensus, showing another would invent a benefit.
    own = float(merged.class_costs(answer.ranking)[0])
    if not answer.ranking.has_ties and not below(cost, own):
        ranking, cost = answer.ranking, own
    return Pooled(ranking, problem.class_costs(ranking), not below(found.lower_bound or 0.0, cost))


def find_alone(
    answer: Answer, problem: Problem, consensus: Pooled, budget: Budget, share: float
) -> list[Alone]:
    """Each class's best alone, which is never above what the answer or the consensus costs it.

    The worst-off classes are searched first. Those that time does not reach get the order of
    their own average positions.
    """
    shown = np.minimum(answer.costs, consensus.costs)
    averages = np.nan_to_num(Positions(answer).by_class, nan=len(answer.ranking))
    reserve = (1 - share) * budget.left
    found = {}
    for done, k in enumerate(answer.worst_first.tolist()):
        part = only(problem, [k])
        guess = Ranking.from_order(np.argsort(averages[k], kind="stable"))
        cost, bound = min(shown[k], part.class_costs(guess)[0]), 0.0
        if cost and (left := budget.left - reserve) > 0:
            search = budget.search(part, left / (len(shown) - done))
            cost, bound = min(cost, search.objective), search.lower_bound or 0.0
        found[k] = Alone(float(cost), not below(bound, cost))
    return [found[k] for k in range(len(shown))]


def find_optimum(answer: Answer, problem: Problem, budget: Budget, share: float) -> Optimum:
    """Take the result's own bound, or search for one if it has none."""
    result = answer.result
    if result.lower_bound is not None:
        return Optimum(result.lower_bound, result.objective)
    found = budget.search(problem, share * budget.left)
    own = np.inf if answer.ranking.has_ties else result.objective
    return Optimum(found.lower_bound, min(found.objective, own))


def find_binding(
    answer: Answer, problem: Problem, optimum: Optimum, budget: Budget
) -> list[Binding]:
    """Leave out each class in turn, the worst-off first, for as long as time lasts.

    Paying the worst cost is neither needed nor enough to bind, so only a search can tell.
    """
    classes = np.arange(len(answer.costs))
    found = [Binding()] * len(classes)
    for done, k in enumerate(answer.worst_first.tolist()):
        if not budget.left:
            break
        rest = only(problem, np.delete(classes, k))
        seconds = budget.left / (len(classes) - done) / 2
        search = budget.search(rest, seconds)
        if not below(search.lower_bound or 0.0, optimum.cost):
            found[k] = Binding(False)
            continue
        cost = search.objective
        if search.status != "optimal":
            # On a large problem, a short search gets further from the answer than from nothing.
            cost = min(cost, budget.search(rest, seconds, answer.ranking).objective)
        if below(cost, optimum.bound or 0.0):
            found[k] = Binding(True, cost)
    return found
