"""Chooses what to do without cost tables: before slow ones, or in place of those that don't fit."""

import math

from rankagg_core import Context, Problem
from rankagg_plugins._search.bounds.pseudometric import raise_by_class_distances
from rankagg_plugins._search.costs.goal import Goal
from rankagg_plugins._search.costs.incumbent import Incumbent
from rankagg_plugins._search.costs.rows import has_row_costs, row_costs_of
from rankagg_plugins._search.costs.tables import tables_fit
from rankagg_plugins._search.local.start import rebalance
from rankagg_plugins._search.strategy.effort import TO_THE_PROOF, Effort
from rankagg_plugins._search.strategy.lean import LeanSearch
from rankagg_plugins._structure import has_choices

# Tables are slow from this many items and this much work on. A lean search then goes first, for
# this many times that work.
_MANY_ITEMS, _SLOW_TABLES, _HEAD_START = 300, 1e8, 1.5
# A search on tables overtakes a lean one only after about this many times the work to build them.
_TO_OVERTAKE = 5
# A lean search keeps three copies of the positions, and scores them all after each round.
_MOST_CELLS = 3e7
# A run that is out of time still gets the start of a bound, if that takes no time to speak of.
_LAST_CELLS = 1e6


def solve_without_tables(
    goal: Goal, best: Incumbent, context: Context, effort: Effort, ties: Context
) -> bool:
    """Do what is best done without tables, and say whether that leaves them nothing to do."""
    problem = goal.problem
    n, rows = len(best.order), len(problem.profile.counts)
    work = n**2 * (15 * len(problem.profile.weights) + 20 + 0.1 * rows)
    fit, lean = tables_fit(problem), can_be_lean(goal)
    if fit and (n < _MANY_ITEMS or work < _SLOW_TABLES):
        return False
    left = math.inf if context.seconds_left is None else context.seconds_left
    in_time = effort is TO_THE_PROOF or _TO_OVERTAKE * work / 1e9 < left
    estimate(goal, best, context, share=0.1 if fit or lean else 1.0)
    if not lean or (fit and rows > n):
        if not fit:
            context.note(
                f"Cost tables for {n:,} items do not fit in memory, so this ranking comes from "
                "mean positions. Expect a wide gap."
            )
        return not fit
    if fit and in_time:
        search = LeanSearch(row_costs_of(problem), best, context)
        search.improve(_HEAD_START * work, tireless=False)
        if best.good_enough:
            search.break_ties(ties)
        return best.good_enough
    solve_leanly(goal, best, context, effort, ties)
    if not best.good_enough:
        reason = "would take too much of the time limit" if fit else "do not fit in memory"
        context.note(
            f"Cost tables for {n:,} items {reason}, so the search did without. They might "
            "narrow the gap."
        )
    return True


def estimate(goal: Goal, best: Incumbent, context: Context, share: float = 1.0) -> None:
    """Orders by mean position, and the triangle inequality: for any distance, in about a second."""
    rebalance(goal.problem, best, context, rounds=int(min(30, share * _affordable_rows(goal))))
    raise_by_distances(goal, best, context, share)


def raise_by_distances(goal: Goal, best: Incumbent, context: Context, share: float = 1.0) -> None:
    """The bound from the triangle inequality, which is on the largest cost."""
    if goal.original.fairness is None:
        raise_by_class_distances(goal.problem, best, context, share * _affordable_rows(goal))


def ensure_bound(goal: Goal, best: Incumbent, context: Context) -> None:
    """Give a run that was stopped before its first bound a quick one."""
    if best.bound == 0 < best.worst and can_be_lean(goal, _LAST_CELLS):
        LeanSearch(row_costs_of(goal.problem), best, context).start_bound()


def solve_leanly(
    goal: Goal, best: Incumbent, context: Context, effort: Effort, ties: Context
) -> None:
    """Give a lean search all the time."""
    search = LeanSearch(row_costs_of(goal.problem), best, context)
    search.improve(math.inf, tireless=effort.tireless)
    search.break_ties(ties)


def _affordable_rows(goal: Goal) -> float:
    """How many times all the distances from one ranking can be computed in about a second."""
    return max(2.0, 2e7 / _cells(goal.problem))


def can_be_lean(goal: Goal, most_cells: float = _MOST_CELLS) -> bool:
    """Whether a lean search can take the problem."""
    if goal.original.fairness is not None:
        return False
    problem = goal.problem
    return has_row_costs(problem) and not has_choices(problem) and _cells(problem) <= most_cells


def _cells(problem: Problem) -> int:
    return len(problem.profile.counts) * len(problem.profile.items)
