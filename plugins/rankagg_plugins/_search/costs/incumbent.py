"""The best order and the best bound so far."""

from collections.abc import Callable
from typing import Self

import numpy as np

from rankagg_core import Problem, Ranking, Solution
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.costs.lattice import TOLERANCE

CLOSE = 1e-12
"""Sums that differ by less than this fraction differ by rounding alone."""


class Incumbent:
    """Keeps the order of least worst cost and, among those, of least total cost.

    A search may stop once the bound is within `gap` of the worst cost or reaches `cutoff`.
    """

    def __init__(
        self,
        class_costs: Callable[[Ints], Floats],
        order: Ints,
        gap: float = 0.0,
        cutoff: float = np.inf,
    ) -> None:
        self.class_costs, self.gap, self.cutoff = class_costs, gap, cutoff
        self.order, self.costs = order.copy(), class_costs(order)
        self.bound = 0.0

    @classmethod
    def of(cls, problem: Problem, order: Ints, gap: float = 0.0) -> Self:
        """An incumbent that scores orders on the problem itself."""
        return cls(lambda order: problem.class_costs(Ranking.from_order(order)), order, gap)

    @property
    def worst(self) -> float:
        return float(self.costs.max())

    @property
    def to_beat(self) -> float:
        """Only orders that cost less than this are of interest."""
        return min(self.worst, self.cutoff)

    @property
    def proven(self) -> bool:
        return self.bound >= self.to_beat * (1 - TOLERANCE)

    @property
    def good_enough(self) -> bool:
        return self.proven or self.bound >= self.to_beat * (1 - self.gap)

    def offer(self, order: Ints) -> bool:
        """Take an order if it is better, and say whether it was."""
        if np.array_equal(order, self.order):
            return False
        costs = self.class_costs(order)
        better = costs.max() < self.worst * (1 - CLOSE) or (
            costs.max() <= self.worst * (1 + CLOSE) and costs.sum() < self.costs.sum() * (1 - CLOSE)
        )
        if better:
            self.order, self.costs = order.copy(), costs
        return bool(better)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, float(bound))

    def solution(self, relaxation: float | None = None) -> Solution:
        meets = abs(self.bound - self.worst) <= TOLERANCE * self.worst
        return Solution(
            ranking=Ranking.from_order(self.order),
            bound=self.worst if meets else self.bound,
            relaxation=relaxation,
        )
