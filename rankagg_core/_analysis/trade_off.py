"""What a lower mean cost takes in worst cost: the answers of `blend`, from one end to the other."""

from collections.abc import Sequence
from itertools import pairwise

import attrs

from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.budget import Budget
from rankagg_core._analysis.costs import below
from rankagg_core._interfaces.problem import Problem
from rankagg_core._model.ranking import Ranking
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


def find_trade_off(
    answer: Answer, problem: Problem, budget: Budget, share: float, known: Sequence[Ranking] = ()
) -> list[Point]:
    """Points from the least worst cost to the least mean, of which none is as good as another.

    After the two ends, the dial is set where two neighbours cost the same. Any corner of the curve
    between them then costs less than both. No point is worse than the answer or a `known` order.
    """
    reserve, seconds = (1 - share) * budget.left, share * budget.left / _FEWEST_SEARCHES
    seen = [_point(problem, each) for each in (*[answer.ranking] * answer.is_allowed, *known)]
    points, tried = list[Point](), set[float]()
    if problem.fairness is None and answer.result.pipeline == "auto":
        points, tried = [attrs.evolve(seen[0], proven=answer.result.status == "optimal")], {0.0}
    while len(tried) < (_MOST_SEARCHES if budget.left > reserve else 2):
        if (dial := next((d for d in _dials(points) if d not in tried), None)) is None:
            break
        tried.add(dial)
        try:
            blended = attrs.evolve(problem, fairness=f"blend:mean={dial}", extremes=None)
        except InputError:  # The built-in is turned off, or a plugin has its name.
            return []
        seen.append(new := _best(blended, dial, seen, budget, seconds))
        if not any(point.is_as_good(new) for point in points):
            points = [new, *(point for point in points if not new.is_as_good(point))]
            points.sort(key=lambda point: point.worst)
    return points


def _best(
    blended: Problem, dial: float, seen: Sequence[Point], budget: Budget, seconds: float
) -> Point:
    """On a large problem, a short search gets further from a good order than from nothing."""

    def search(start: Ranking | None) -> Point:
        found = budget.search(blended, seconds / 2, start)
        ranking = numbered(found.ranking, blended.profile.items)
        return attrs.evolve(_point(blended, ranking), dial=dial, proven=found.status == "optimal")

    fresh = [search(None)] if budget.left or not seen else []
    if fresh and fresh[0].proven:
        return fresh[0]
    best = min([*fresh, *seen], key=lambda point: point.blended(dial))
    return search(best.ranking) if budget.left else attrs.evolve(best, dial=dial, proven=False)


def _dials(points: list[Point]) -> list[float]:
    """The ends, then a dial between each two neighbours, the furthest apart first."""
    steps = [(b.worst - a.worst, a.mean - b.mean) for a, b in pairwise(points)]
    steps.sort(key=lambda step: -step[0] * step[1])
    return [1.0, 0.0, *(round(rise / (rise + fall), _DIGITS) for rise, fall in steps)]


def _point(problem: Problem, ranking: Ranking) -> Point:
    costs = problem.class_costs(ranking)
    return Point(0.0, float(costs.max()), float(costs.mean()), False, ranking)
