"""Solves a model again and again, adding the rows that its solution breaks."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Literal

import attrs
import numpy as np

from rankagg_plugins._arrays import Floats
from rankagg_plugins._pyomo.backends import Backend, Session
from rankagg_plugins._pyomo.data import ModelData

if TYPE_CHECKING:
    from rankagg_plugins._pyomo.formulations import Formulation

# Orders that the back end cannot tell from the best are ruled out one by one, with a solve each.
_MOST_NEAR_TIES = 12
# A bound this close to a cost differs from it by the rounding of sums alone.
_ROUNDING = 1e-12


@attrs.frozen(eq=False)
class Standing:
    """What the solves so far have shown."""

    solution: Floats | None = None
    """The best order once there is one, and till then the last solution."""
    cost: float = np.inf
    """That of the best order. An order meets all rows, also those that were left out."""
    bound: float = 0.0
    relaxation: float | None = None
    end: Literal["done", "infeasible", "imprecise", "time"] | None = None


class Rounds:
    """The LP first, as its rows are cheaper to find; then, if asked for, the integer program.

    `deadline` is on the wall clock, which two processes share. It lets an integer solve hand over
    its best order. An unfinished LP is of no use, and is stopped from outside.
    """

    def __init__(
        self, formulation: "Formulation", backend: Backend, integer: bool, deadline: float | None
    ) -> None:
        self._formulation, self._integer, self._deadline = formulation, integer, deadline
        self._session = Session(backend, formulation.model)
        self._standing, self._whole, self._near_ties = Standing(), False, 0

    def __iter__(self) -> Iterator[Standing]:
        while not self._standing.end:
            self._formulation.set_integer(self._whole)
            self._solve()
            yield self._standing

    def _solve(self) -> None:
        status = self._session.solve(self._deadline if self._whole else None)
        if status == "optimal":
            self._raise_bound(self._formulation.bound())
            (self._take_whole if self._whole else self._take_fractions)()
        elif status == "infeasible" and self._standing.cost < np.inf:
            self._record(bound=self._standing.cost, end="done")
        elif status == "infeasible":
            self._record(end="infeasible")
        else:
            self._record(end="imprecise" if status == "failed" else "time")
            if status == "unfinished" and self._whole:
                self._take_whole()

    def _take_fractions(self) -> None:
        formulation = self._formulation
        self._record(solution=(solution := formulation.solution()))
        if not formulation.add_violated_rows(solution):
            self._record(relaxation=formulation.value(), end=None if self._integer else "done")
            self._whole = True

    def _take_whole(self) -> None:
        formulation = self._formulation
        solution, choices = np.round(formulation.solution()), np.round(formulation.choices())
        if formulation.add_violated_rows(solution):
            if self._standing.cost == np.inf:
                self._record(solution=solution)
            return
        if (cost := float(formulation.data.costs(choices).max())) < self._standing.cost:
            self._record(solution=solution, cost=cost)
        best = self._standing.cost
        proven = self._standing.bound >= best - _ROUNDING * (
            best + formulation.data.subtracted / 10
        )
        if proven or not formulation.demand_cheaper(choices):
            self._record(bound=best, end="done")
        elif self._near_ties == _MOST_NEAR_TIES:
            self._record(end=self._standing.end or "imprecise")
        else:
            formulation.scale_to(best)
        self._near_ties += 1

    def _raise_bound(self, bound: float) -> None:
        """The bound leaves out the orders that were ruled out, which cost no less than the best."""
        self._record(bound=max(self._standing.bound, min(bound, self._standing.cost)))

    def _record(self, **changes: Any) -> None:
        self._standing = attrs.evolve(self._standing, **changes)


@attrs.frozen(eq=False)
class PyomoJob:
    """Building and solving, for the worker process."""

    data: ModelData
    backend: Backend
    integer: bool
    deadline: float | None

    def __call__(self, report: Callable[[Standing], None]) -> None:
        from rankagg_plugins._pyomo.formulations import formulate

        for standing in Rounds(formulate(self.data), self.backend, self.integer, self.deadline):
            report(standing)
