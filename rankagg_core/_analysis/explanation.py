"""The figures that explain one result, found within one time limit."""

import attrs
import numpy as np

from rankagg_core._analysis.alternatives import (
    Alone,
    Binding,
    Budget,
    Optimum,
    Pooled,
    find_alone,
    find_binding,
    find_optimum,
    find_pooled,
)
from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.costs import below
from rankagg_core._interfaces.problem import Problem
from rankagg_core._model.ranking import Floats


@attrs.frozen(kw_only=True)
class ClassRow:
    """What one class pays, and what it would pay otherwise."""

    name: str
    size: float
    weight: float
    cost: float
    is_worst: bool
    pooled: float
    alone: Alone
    binding: Binding


@attrs.frozen
class Totals:
    """Three ways to sum up the class costs."""

    worst: float
    per_class: float
    per_ranking: float


@attrs.frozen(kw_only=True)
class Sides:
    """How several classes fare under the answer, and under the pooled consensus."""

    rows: list[ClassRow]
    """Worst off first."""
    consensus: Pooled
    alone: list[Alone]
    ours: Totals
    pooled: Totals
    gainers: int
    losers: int


@attrs.frozen
class Explanation:
    optimum: Optimum
    sides: Sides | None
    """None for one class."""


def explain(answer: Answer, problem: Problem, seconds: float) -> Explanation:
    """Share the time among the side searches."""
    budget = Budget(seconds)
    optimum = find_optimum(answer, problem, budget, share=0.25)
    several = len(answer.costs) > 1
    return Explanation(optimum, _sides(answer, problem, optimum, budget) if several else None)


def _sides(answer: Answer, problem: Problem, optimum: Optimum, budget: Budget) -> Sides:
    profile, costs = answer.profile, answer.costs
    consensus = find_pooled(answer, problem, budget, share=0.3)
    alone = find_alone(answer, problem, consensus, budget, share=0.5)
    binding = find_binding(answer, problem, optimum, budget)
    rows = [
        ClassRow(
            name=profile.class_names[k],
            size=profile.sizes[k],
            weight=profile.weights[k],
            cost=costs[k],
            is_worst=not below(costs[k], answer.result.objective),
            pooled=consensus.costs[k],
            alone=alone[k],
            binding=binding[k],
        )
        for k in answer.worst_first
    ]
    return Sides(
        rows=rows,
        consensus=consensus,
        alone=alone,
        ours=_totals(costs, profile.sizes),
        pooled=_totals(consensus.costs, profile.sizes),
        gainers=int(below(costs, consensus.costs).sum()),
        losers=int(below(consensus.costs, costs).sum()),
    )


def _totals(costs: Floats, sizes: Floats) -> Totals:
    return Totals(costs.max(), costs.mean(), np.average(costs, weights=sizes))
