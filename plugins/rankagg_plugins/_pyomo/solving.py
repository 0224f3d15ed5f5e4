"""From the rounds of a back end to a solution."""

import time
from collections.abc import Iterable
from contextlib import closing

import numpy as np

from rankagg_core import Context, Problem, Ranking, Solution
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._pyomo.backends import Backend
from rankagg_plugins._pyomo.costs import model_data
from rankagg_plugins._pyomo.data import OBJECTIVE_AT_START, ModelData
from rankagg_plugins._pyomo.rounds import PyomoJob, Round
from rankagg_plugins._search.costs.fractions import fractions_of, with_fractions
from rankagg_plugins._search.costs.tables import OutOfTimeError, Tables
from rankagg_plugins._search.local.start import first_order
from rankagg_plugins._worker import reports

# Back ends work to tolerances, so their values are lowered by this part of the start's cost.
_MARGIN = 2e-7


def solve(problem: Problem, context: Context, backend: Backend, integer: bool) -> Solution:
    """Solve in the worker process, and keep the last solution if time runs out."""
    try:
        data, tables = model_data(problem, context, integer)
    except OutOfTimeError:
        return _solution(fractions_of(first_order(problem.profile), problem.structure == "pairs"))
    job = PyomoJob(data, backend, integer, deadline(context))
    with closing(reports(job, context)) as rounds:
        solution, _ = gather(rounds, data, tables, integer, context)
    return solution


def deadline(context: Context) -> float | None:
    """When the back end should stop, so that it has time to hand over what it has."""
    left = context.seconds_left
    return None if left is None else time.time() + 0.9 * left


def gather(
    rounds: Iterable[Round], data: ModelData, tables: Tables, integer: bool, context: Context
) -> tuple[Solution, bool]:
    """The last solution with the best bound, and whether it satisfies the whole program."""
    last = Round(fractions_of(data.start, tables.pairs), None, False, False)
    margin = _MARGIN * OBJECTIVE_AT_START * data.unit
    bound, relaxation = tables.lattice.round_up(0.0), None
    for last in rounds:
        if last.value is not None:
            bound = max(bound, tables.lattice.round_up(last.value - margin))
            if last.complete and not last.integer:
                relaxation = last.value
        context.progress("adding triangle rows" if tables.pairs else "solving", bound=bound)
    feasible = last.complete and last.integer == integer
    if not (feasible and last.value is not None):
        context.limited(0).should_stop()  # The back end ran out of its time, if not of ours.
    elif integer:
        cost = float(tables.costs(_order_of(last.solution)).max())
        # Without a grid to round up to, the back end's word is all the proof that there can be.
        gridless = (tables.lattice.step[tables.lattice.most > bound] <= margin).any()
        if gridless and cost - last.value <= margin <= 1e-5 * cost:
            bound = cost
    return _solution(last.solution, bound, relaxation), feasible


def _solution(
    fractions: Floats, bound: float | None = None, relaxation: float | None = None
) -> Solution:
    ranking = Ranking.from_order(_order_of(fractions))
    return with_fractions(Solution(ranking=ranking, bound=bound, relaxation=relaxation), fractions)


def _order_of(fractions: Floats) -> Ints:
    return np.argsort(fractions.sum(axis=0) if fractions.ndim == 2 else fractions, kind="stable")
