"""Runs a checked pipeline, and trusts nothing that a stage returns."""

import math

import attrs
import numpy as np

from rankagg_core._blame import blamed
from rankagg_core._context import Context
from rankagg_core._errors import PluginError
from rankagg_core._pipeline import Pipeline
from rankagg_core._problem import Problem
from rankagg_core._ranking import Floats, Ranking
from rankagg_core._stages import Reducer, Refiner, Rounder, Selector, Solution, Solver, Stage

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
            reduced = _reduce(stage, reduced, context)
        elif isinstance(stage, Solver):
            solver = stage
            if (left := context.seconds_left) is None or stage is pipeline.stages[-1]:
                solution = _solve(stage, reduced, context)
            else:
                share = _SHARE_BEFORE_REFINER if refiners else _SHARE_BEFORE_ROUNDER
                solution = _solve(stage, reduced, context.limited(share * left))
        else:
            solution = attrs.evolve(solution, ranking=_choose(stage, reduced, solution, context))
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


def _reduce(reducer: Reducer, problem: Problem, context: Context) -> Problem:
    with blamed(reducer):
        reduced: object = reducer.reduce(problem, context)
    if not (
        isinstance(reduced, Problem)
        and reduced.profile.items == problem.profile.items
        and reduced.set_distance == "median"
    ):
        raise PluginError(
            f"{reducer} must return a Problem on the same items with the median set distance."
        )
    return reduced


def _solve(solver: Solver, problem: Problem, context: Context) -> Solution:
    with blamed(solver):
        solution: object = solver.solve(problem, context)
        forms = solver.gives(problem)
    if not isinstance(solution, Solution):
        raise PluginError(f"{solver} must return a Solution, not {type(solution).__name__}.")
    n = len(problem.profile.items)
    if "ranking" in forms:
        _checked(solver, solution.ranking, n, ties_allowed=False)
    if "pairs" in forms:
        pairs = _checked_array(solver, "pairs", solution.pairs, (n, n))
        if solution.positions is None:
            solution = attrs.evolve(solution, positions=1 + pairs.sum(axis=0) - pairs.diagonal())
    if "positions" in forms:
        _checked_array(solver, "positions", solution.positions, (n,))
    for figure in (solution.bound, solution.relaxation):
        if figure is not None and not (
            isinstance(figure, int | float | np.number) and math.isfinite(figure)
        ):
            raise PluginError(f"{solver} gave {figure!r} as a bound. Give a finite number or None.")
    return solution


def _choose(stage: Stage, problem: Problem, solution: Solution, context: Context) -> Ranking:
    with blamed(stage):
        if isinstance(stage, Selector):
            ranking = stage.select(problem, context)
        else:
            assert isinstance(stage, Rounder)
            ranking = stage.round(problem, solution, context)
    return _checked(stage, ranking, len(problem.profile.items), isinstance(stage, Selector))


def _refine(refiner: Refiner, problem: Problem, before: Outcome, context: Context) -> Outcome:
    with blamed(refiner):
        ranking = refiner.refine(problem, before.ranking, context)
    _checked(refiner, ranking, len(before.ranking), before.ranking.has_ties)
    costs = problem.class_costs(ranking)
    if costs.max() > before.costs.max() * (1 + 1e-12):
        context.note(f"{refiner} made the ranking worse, so its change was left out.")
        return before
    return attrs.evolve(before, ranking=ranking, costs=costs)


def _checked(stage: Stage, ranking: object, n: int, ties_allowed: bool) -> Ranking:
    if not isinstance(ranking, Ranking):
        fault = f"a {type(ranking).__name__}. Return a Ranking, as from Ranking.from_order(…)"
    elif len(ranking) != n:
        fault = f"a ranking of {len(ranking)} items. It must rank all {n}"
    elif ranking.has_ties and not ties_allowed:
        fault = "a ranking with ties. Break them, as in Ranking.from_order(ranking.order)"
    else:
        return ranking
    raise PluginError(f"{stage} returned {fault}.")


def _checked_array(
    solver: Solver, form: str, array: Floats | None, shape: tuple[int, ...]
) -> Floats:
    if not (isinstance(array, np.ndarray) and array.shape == shape and np.isfinite(array).all()):
        raise PluginError(f"{solver} must give `{form}` as a finite array of shape {shape}.")
    return array
