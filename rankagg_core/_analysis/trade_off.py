"""What a lower mean cost takes in worst cost: the answers of `blend`, from one end to the other."""

from itertools import pairwise

import attrs

from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.budget import Budget
from rankagg_core._analysis.costs import below
from rankagg_core._interfaces.problem import Problem
from rankagg_core._model.ranking import Ranking
from rankagg_core._model.result import Result
from rankagg_core._pipeline.aggregate import numbered
from rankagg_core._support.errors import InputError

# No search gets so much of the time that fewer than the first number would fit.
_FEWEST_SEARCHES, _MOST_SEARCHES = 4, 13
# A dial is rounded before it is used, so that typing it gives the same point.
_DIGITS = 3


@attrs.frozen(eq=False)
class Point:
    """The answer under `blend:mean=dial`."""

    dial: float
    worst: float
    mean: float
    proven: bool
    ranking: Ranking

    def blended(self, dial: float) -> float:
        return (1 - dial) * self.worst + dial * self.mean

    def is_as_good(self, other: "Point") -> bool:
        return not (below(other.worst, self.worst) or below(other.mean, self.mean))


def find_trade_off(answer: Answer, problem: Problem, budget: Budget, share: float) -> list[Point]:
    """Points from the least worst cost to the least mean, of which none is as good as another.

    After the two ends, the dial is set where two neighbours cost the same. Any corner of the curve
    between them then costs less than both.
    """
    reserve, result = (1 - share) * budget.left, answer.result
    seconds, points, tried = share * budget.left / _FEWEST_SEARCHES, [], set[float]()
    if problem.fairness is None and result.pipeline == "auto":
        points, tried = [_point(0.0, result, problem)], {0.0}
    while budget.left > reserve and len(tried) < _MOST_SEARCHES:
        if (dial := next((d for d in _dials(points) if d not in tried), None)) is None:
            break
        tried.add(dial)
        try:
            blended = attrs.evolve(problem, fairness=f"blend:mean={dial}", extremes=None)
        except InputError:  # The built-in is turned off, or a plugin has its name.
            return []
        found = [budget.search(blended, seconds / 2)]
        if found[0].status != "optimal" and budget.left:
            # On a large problem, a short search gets further from a good order than from nothing.
            nearest = min(points, key=lambda point: point.blended(dial), default=answer)
            found.append(budget.search(blended, seconds / 2, nearest.ranking))
        new = _point(dial, min(found, key=lambda each: each.objective), problem)
        if not any(point.is_as_good(new) for point in points):
            points = [new, *(point for point in points if not new.is_as_good(point))]
            points.sort(key=lambda point: point.worst)
    return points


def _dials(points: list[Point]) -> list[float]:
    """The ends, then a dial between each two neighbours, the furthest apart first."""
    steps = [(b.worst - a.worst, a.mean - b.mean) for a, b in pairwise(points)]
    steps.sort(key=lambda step: -step[0] * step[1])
    return [1.0, 0.0, *(round(rise / (rise + fall), _DIGITS) for rise, fall in steps)]


def _point(dial: float, result: Result, problem: Problem) -> Point:
    costs = [entry.cost for entry in result.classes]
    ranking = numbered(result.ranking, problem.profile.items)
    return Point(dial, max(costs), sum(costs) / len(costs), result.status == "optimal", ranking)
