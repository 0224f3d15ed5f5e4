"""The three models. Items appear in them by number, so no label ever reaches a model file."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression

from rankagg_plugins._arrays import Floats
from rankagg_plugins._pyomo.data import ModelData

_VIOLATED = 1e-6


class Formulation(ABC):
    """Minimise q subject to a row per class, on the variables `model.x`."""

    def __init__(self, data: ModelData) -> None:
        self.data, self.items = data, len(data.start)
        self.model = model = pyo.ConcreteModel("minmax")
        model.q = pyo.Var(bounds=(0, None))
        model.x = pyo.Var(range(data.slopes.shape[1]), bounds=(0, None if data.kind == "l1" else 1))
        self.x = list(model.x.values())
        model.worst_cost = pyo.Objective(expr=model.q)
        model.classes = pyo.ConstraintList()
        for slopes, constant, per_q in zip(data.slopes, data.constants, data.per_q, strict=True):
            used = np.flatnonzero(slopes)
            cost = LinearExpression(
                linear_coefs=[*slopes[used].tolist(), -float(per_q)],
                linear_vars=[*(self.x[i] for i in used), model.q],
            )
            model.classes.add(cost <= -float(constant))
        model.ordering = pyo.ConstraintList()

    def set_integer(self, integer: bool) -> None:
        self.model.x.domain = pyo.Binary if integer else pyo.Reals

    @abstractmethod
    def solution(self) -> Floats:
        """The loaded values, as `Solution.pairs` or `Solution.positions`."""

    def add_violated_rows(self, solution: Floats) -> int:
        """Add rows that the solution breaks and the model lacks, and count them."""
        return 0


class PairFormulation(Formulation):
    """The paper's pair program: x is "a before b" for a < b. Triangle rows come when needed."""

    def __init__(self, data: ModelData) -> None:
        super().__init__(data)
        self._upper = np.triu_indices(self.items, 1)
        self._column = np.zeros((self.items, self.items), np.int64)
        self._column[self._upper] = np.arange(len(self.x))
        self._triples: set[tuple[int, ...]] = set()

    def before(self, a: int, b: int) -> Any:
        return self.x[self._column[a, b]] if a < b else 1 - self.x[self._column[b, a]]

    def position(self, a: int) -> Any:
        return 1 + sum(self.before(b, a) for b in range(self.items) if b != a)

    def solution(self) -> Floats:
        place = np.argsort(self.data.start)
        values = np.array([variable.value for variable in self.x], dtype=np.float64)
        # A variable that no row mentions yet has no value, and may as well follow the start.
        values = np.where(np.isnan(values), place[self._upper[0]] < place[self._upper[1]], values)
        pairs = np.zeros((self.items, self.items))
        pairs[self._upper] = np.clip(values, 0, 1)
        return pairs + np.tril(1 - pairs.T, -1)

    def add_violated_rows(self, solution: Floats) -> int:
        """For each pair a → c, the row of the worst cycle a → c → b → a."""
        known = len(self._triples)
        for a in range(self.items):
            paths = solution + solution[:, a]
            third = paths.argmax(axis=1)
            for c in np.flatnonzero(solution[a] + paths.max(axis=1) > 2 + _VIOLATED):
                triple = i, j, k = tuple(sorted((a, int(c), int(third[c]))))
                if triple not in self._triples:
                    self._triples.add(triple)
                    row = self.before(i, j) + self.before(j, k) - self.before(i, k)
                    self.model.ordering.add((0, row, 1))
        return len(self._triples) - known


class AssignmentFormulation(Formulation):
    """x is "item a has place p", item by item."""

    def __init__(self, data: ModelData) -> None:
        super().__init__(data)
        n = self.items
        for i in range(n):
            self.model.ordering.add(sum(self.x[i * n : (i + 1) * n]) == 1)
            self.model.ordering.add(sum(self.x[i::n]) == 1)

    def position(self, a: int) -> Any:
        return sum((p + 1) * self.x[a * self.items + p] for p in range(self.items))

    def solution(self) -> Floats:
        shares = np.array([variable.value for variable in self.x]).reshape(self.items, -1)
        positions: Floats = shares @ np.arange(1.0, self.items + 1)
        return positions


class L1Formulation(Formulation):
    """The paper's relaxation of the footrule: u is a real position for each item, and each x is
    at least the distance from one u to a position that the item has in the input."""

    def __init__(self, data: ModelData) -> None:
        super().__init__(data)
        assert data.anchors is not None
        model = self.model
        model.u = pyo.Var(range(self.items), bounds=(1, self.items))
        for x, (item, position) in zip(self.x, data.anchors.tolist(), strict=True):
            model.ordering.add(x - model.u[int(item)] >= -position)
            model.ordering.add(x + model.u[int(item)] >= position)

    def solution(self) -> Floats:
        return np.array([variable.value for variable in self.model.u.values()], dtype=np.float64)


def formulate(data: ModelData) -> Formulation:
    if data.kind == "pairs":
        return PairFormulation(data)
    return AssignmentFormulation(data) if data.kind == "assignment" else L1Formulation(data)
