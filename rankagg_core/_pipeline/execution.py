"""Runs a checked pipeline, and trusts nothing that a stage returns."""

import attrs

from rankagg_core._interfaces.context import Context
from rankagg_core._interfaces.problem import Problem
from rankagg_core._interfaces.stages import Reducer, Refiner, Solution, Solver
from rankagg_core._model.ranking import Floats, Ranking
from rankagg_core._pipeline.calls import call_chooser, call_reducer, call_refiner, call_solver
from rankagg_core._pipeline.pipeline import Pipeline
from rankagg_core._support.errors import PluginError

# The part of the remaining time that a solver gets when other stages come after it.
_SHARE_BEFORE_REFINER = 0.7
_SHARE_BEFORE_ROUNDER = 0.9
_BOUND_TOLERANCE = 1e-7


@attrs.frozen
class Outcome:
    """A ranking with its true class costs on the original problem."""

    ranking: Ranking
    costs: Floats
    bound: float | None = None
    relaxation: float | None = None


def execute(pipeline: Pipeline, problem: Problem, context: Context) -> Outcome:
    """Run the stages in turn."""
    reduced, solution = problem, Solution()
    refiners = [stage for stage in pipeline.stages if isinstance(stage, Refiner)]
    for stage in pipeline.stages[: len(pipeline.stages) - len(refiners)]:
        context.progress(str(stage))
        if isinstance(stage, Reducer):
            reduced = call_reducer(stage, reduced, context)
        elif isinstance(stage, Solver):
            solver = stage
            if (left := context.seconds_left) is None or stage is pipeline.stages[-1]:
                solution = call_solver(stage, reduced, context)
            else:
                share = _SHARE_BEFORE_REFINER if refiners else _SHARE_BEFORE_ROUNDER
                solution = call_solver(stage, reduced, context.limited(share * left))
        else:
            solution = attrs.evolve(
                solution, ranking=call_chooser(stage, reduced, solution, context)
            )
    assert solution.ranking is not None
    bound = solution.bound if reduced is problem else None
    outcome = Outcome(
        solution.ranking, problem.class_costs(solution.ranking), bound, solution.relaxation
    )
    for refiner in refiners:
        context.progress(str(refiner))
        outcome = _refine(refiner, problem, outcome, context)
    if outcome.ranking.has_ties:
        return attrs.evolve(outcome, bound=None)
    if bound is not None and bound > (cost := outcome.costs.max()) * (1 + _BOUND_TOLERANCE):
        raise PluginError(
            f"{solver} claims the lower bound {bound:.10g}, but a ranking costs {cost:.10g}. "
            f"Run: rankagg check {solver}"
        )
    return outcome


def _refine(refiner: Refiner, problem: Problem, before: Outcome, context: Context) -> Outcome:
    ranking = call_refiner(refiner, problem, before.ranking, context)
    costs = problem.class_costs(ranking)
    if costs.max() > before.costs.max() * (1 + 1e-12):
        context.note(f"{refiner} made the ranking worse, so its change was left out.")
        return before
    return attrs.evolve(before, ranking=ranking, costs=costs)
