"""Solves a model again and again, adding the rows that its solution breaks."""

import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import attrs
import numpy as np

from rankagg_core import InputError
from rankagg_plugins._arrays import Floats
from rankagg_plugins._pyomo.backends import Backend, Session
from rankagg_plugins._pyomo.data import ModelData

if TYPE_CHECKING:
    from rankagg_plugins._pyomo.formulations import Formulation


class Round(NamedTuple):
    """What one solve gave."""

    solution: Floats
    value: float | None
    """The optimum on the rows so far, which is a bound. None if the solve was cut short."""
    complete: bool
    """Whether the solution also keeps to the rows that were left out."""
    integer: bool


def solve_in_rounds(
    formulation: "Formulation", backend: Backend, integer: bool, deadline: float | None
) -> Iterator[Round]:
    """The LP first, as its rows are cheaper to find; then, if asked for, the integer program.

    `deadline` is on the wall clock, which two processes share.
    """
    session = Session(backend, formulation.model)
    for whole in (False, True)[: 1 + integer]:
        formulation.set_integer(whole)
        complete = False
        while not complete:
            seconds = None if deadline is None else deadline - time.time()
            if seconds is not None and seconds <= 0:
                return
            status = session.solve(seconds)
            if status == "infeasible":
                raise InputError("No ranking meets the constraints that were added to the model.")
            if status == "nothing" or (status == "unfinished" and not whole):
                return
            solution = formulation.solution()
            if whole:
                solution = np.round(solution)
            complete = not formulation.add_violated_rows(solution)
            value = (formulation.model.q.value or 0.0) * formulation.data.unit
            yield Round(solution, value if status == "optimal" else None, complete, whole)
            if status == "unfinished":
                return


@attrs.frozen(eq=False)
class PyomoJob:
    """Building and solving, for the worker process."""

    data: ModelData
    backend: Backend
    integer: bool
    deadline: float | None

    def __call__(self, report: Callable[[Round], None]) -> None:
        from rankagg_plugins._pyomo.formulations import formulate

        for found in solve_in_rounds(
            formulate(self.data), self.backend, self.integer, self.deadline
        ):
            report(found)
