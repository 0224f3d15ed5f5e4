"""Chooses the methods for a problem: the bodies of `auto`, `exact` and `local-search`."""

import copy
import math
from contextlib import suppress

import attrs

from rankagg_core import Context, InputError, Problem, Solution
from rankagg_plugins._arrays import Ints
from rankagg_plugins._search.bounds.pseudometric import false_claim, raise_by_class_distances
from rankagg_plugins._search.costs.incumbent import Incumbent
from rankagg_plugins._search.costs.lattice import TOLERANCE
from rankagg_plugins._search.costs.tables import OutOfTimeError, Tables, require_tables, tables_fit
from rankagg_plugins._search.local import plain
from rankagg_plugins._search.local.start import first_order
from rankagg_plugins._search.proofs.enumeration import ALWAYS_ENUMERATED
from rankagg_plugins._search.strategy.choices import ChoiceSearch
from rankagg_plugins._search.strategy.effort import TO_THE_PROOF, WHILE_IT_HELPS, Effort
from rankagg_plugins._search.strategy.linear import LinearSearch
from rankagg_plugins._search.strategy.proving import FIRST_ATTEMPT, Prover
from rankagg_plugins._search.strategy.tableless import (
    affordable_rows,
    can_be_lean,
    ensure_bound,
    estimate,
    solve_leanly,
    solve_without_tables,
)
from rankagg_plugins._structure import has_choices

_MOST_PLAIN_ITEMS = 10
# The search under a smaller distance gets this part of the time. It stops at this gap, which is
# little beside that between the distances.
_BORROWED_TIME, _BORROWED_GAP = 0.3, 0.01


def solve(problem: Problem, context: Context, effort: Effort) -> Solution:
    """The best ranking and bound that the effort and the time allow."""
    best = Incumbent.of(problem, first_order(problem.profile), context.gap)
    if effort is TO_THE_PROOF:
        _require_provable(problem)
    relaxation = None
    if problem.structure is None:
        _solve_plainly(problem, best, context, effort)
    elif not solve_without_tables(problem, best, _sparing_time_for_ties(context), effort, context):
        with suppress(OutOfTimeError):
            if has_choices(problem):
                _solve_choices(problem, best, context, effort)
            else:
                relaxation = _solve_linear(problem, best, context, effort)
    ensure_bound(problem, best, context)
    return best.solution(relaxation)


def refine(problem: Problem, order: Ints, context: Context) -> Ints:
    """Local search from an order, until it stalls."""
    n, best = len(order), Incumbent.of(problem, order)
    with suppress(OutOfTimeError):
        tabled = problem.structure is not None and tables_fit(problem)
        if not tabled and can_be_lean(problem):
            solve_leanly(problem, best, context, WHILE_IT_HELPS, context)
        elif not tabled:
            plain.search(best, context, _plain_patience(problem))
        elif has_choices(problem):
            choices = ChoiceSearch(problem, best, context)
            choices.improve(patience=min(n, 30))
            choices.break_ties(context)
        else:
            search = _linear_search(problem, best, context)
            search.improve(search.patience / 4, with_bound=False)
            Prover(search).break_ties(context)
    return best.order


def _require_provable(problem: Problem) -> None:
    if problem.structure is not None:
        require_tables(problem, "exact")
    elif (n := len(problem.profile.items)) > _MOST_PLAIN_ITEMS:
        raise InputError(
            f"{problem.distance} has no pair or position costs on this data, so exact must try "
            f"every order, which it can do for {_MOST_PLAIN_ITEMS} items, not {n}. Use auto."
        )


def _linear_search(problem: Problem, best: Incumbent, context: Context) -> LinearSearch:
    tables = Tables.build(problem, context)
    # Score orders by whichever is quicker: the tables, or the rankings themselves.
    if 50 * len(problem.profile.counts) + 1000 > tables.items * tables.classes:
        best.class_costs = tables.costs

    def report(activity: str) -> None:
        context.progress(activity, objective=best.worst, bound=best.bound)

    return LinearSearch(tables, best, context, report)


def _solve_linear(
    problem: Problem, best: Incumbent, context: Context, effort: Effort
) -> float | None:
    search = _linear_search(problem, best, _sparing_time_for_ties(context))
    prover = Prover(search)
    prover.run(effort)
    prover.break_ties(context)
    return search.relaxation.value() if search.relaxation else None


def _solve_choices(problem: Problem, best: Incumbent, context: Context, effort: Effort) -> None:
    n, search = len(best.order), ChoiceSearch(problem, best, _sparing_time_for_ties(context))
    with suppress(OutOfTimeError):
        raise_by_class_distances(problem, best, context, affordable_rows(problem))
        search.improve(patience=min(n, 30) // 4)
        if search.enumerate(math.inf if n <= ALWAYS_ENUMERATED else FIRST_ATTEMPT / 2):
            return
        search.improve(patience=min(n, 30))
        search.branch(effort)
        if effort.tireless:
            search.improve(patience=math.inf)
    search.break_ties(context)


def _sparing_time_for_ties(context: Context) -> Context:
    left = context.seconds_left
    return context if left is None else context.limited(left - min(0.03 * left, 0.5))


def _solve_plainly(problem: Problem, best: Incumbent, context: Context, effort: Effort) -> None:
    n, rows = len(best.order), len(problem.profile.counts)
    estimate(problem, best, context)
    plain.try_inputs(problem, best, context)
    enumerable = n <= _MOST_PLAIN_ITEMS and (
        n <= 7 or math.factorial(n) * rows <= effort.evaluations
    )
    patience = _plain_patience(problem)
    if enumerable:
        plain.search(best, context, min(patience, math.factorial(n) / 20))
        plain.enumerate_orders(best, context)
    else:
        _borrow(problem, best, context)
        if can_be_lean(problem):
            solve_leanly(problem, best, _sparing_time_for_ties(context), effort, context)
        else:
            plain.search(best, context, math.inf if effort.tireless else patience)
    if best.bound > best.worst * (1 + TOLERANCE):
        raise false_claim(problem)


def _borrow(problem: Problem, best: Incumbent, context: Context) -> None:
    """Take a bound and an order from the search under a distance that is never larger."""
    if (smaller := problem.distance.at_least) is None or best.good_enough:
        return
    left = context.seconds_left
    part = copy.copy(context if left is None else context.limited(_BORROWED_TIME * left))
    part.gap = max(context.gap, _BORROWED_GAP)
    found = solve(attrs.evolve(problem, distance=smaller), part, WHILE_IT_HELPS)
    assert found.ranking is not None
    best.offer(found.ranking.order)
    best.raise_bound(found.bound or 0.0)


def _plain_patience(problem: Problem) -> float:
    return min(20.0 * len(problem.profile.items) ** 2, 10_000)
