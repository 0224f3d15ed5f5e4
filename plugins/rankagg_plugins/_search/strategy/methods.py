"""Chooses the methods for a problem: the bodies of `auto`, `exact` and `local-search`."""

import math
from contextlib import suppress

import attrs

from rankagg_core import Context, InputError, Problem, Solution
from rankagg_plugins._arrays import Ints
from rankagg_plugins._search.bounds.pseudometric import false_claim
from rankagg_plugins._search.costs.goal import Goal
from rankagg_plugins._search.costs.incumbent import Incumbent
from rankagg_plugins._search.costs.lattice import TOLERANCE
from rankagg_plugins._search.costs.tables import OutOfTimeError, require_tables, tables_fit
from rankagg_plugins._search.local import plain
from rankagg_plugins._search.local.start import first_order
from rankagg_plugins._search.proofs.enumeration import ALWAYS_ENUMERATED
from rankagg_plugins._search.proofs.scanning import Limits, PlainScanner, Scanner, can_scan
from rankagg_plugins._search.strategy.choices import ChoiceSearch
from rankagg_plugins._search.strategy.effort import TO_THE_PROOF, WHILE_IT_HELPS, Effort
from rankagg_plugins._search.strategy.extremes import floors, note_unavoidable
from rankagg_plugins._search.strategy.linear import LinearSearch
from rankagg_plugins._search.strategy.proving import FIRST_ATTEMPT, Prover
from rankagg_plugins._search.strategy.tableless import (
    can_be_lean,
    ensure_bound,
    estimate,
    raise_by_distances,
    solve_leanly,
    solve_without_tables,
)
from rankagg_plugins._search.strategy.ties import break_ties, break_ties_at_random
from rankagg_plugins._search.strategy.workings import ALWAYS_EVALUATED, Workings
from rankagg_plugins._structure import has_choices

# The search under a smaller distance gets this part of the time. It stops at this gap, which is
# little beside that between the distances.
_BORROWED_TIME, _BORROWED_GAP = 0.3, 0.01
_MOST_PLAIN_ITEMS = 10
# Past this many items, restarts under `min` would hold up its bound for seconds.
_QUICK_RESTARTS = 300
# Tables of this many entries take a few hundredths of a second.
_QUICK_CELLS = 4e6


def solve(
    problem: Problem, context: Context, effort: Effort, shuffle: Ints | None = None
) -> Solution:
    """The best ranking and bound that the effort and the time allow.

    With `shuffle`, a random numbering of the items, ties are broken at random and not by rule.
    """
    goal, at_random = Goal.of(problem, shuffle), shuffle is not None
    workings = Workings(goal, goal.incumbent(first_order(goal.problem.profile), context.gap))
    if effort is TO_THE_PROOF:
        _require_provable(goal)
    _search(workings, _sparing_time_for_ties(context), effort, context)
    ensure_bound(goal, workings.best)
    with suppress(OutOfTimeError):
        (break_ties_at_random if at_random else break_ties)(workings, context)
    search, context.memo[problem] = workings.search, workings
    if search and problem.fairness is None:
        note_unavoidable(goal, search.tables, workings.best.order, context)
    return goal.solution(
        workings.best, search.relaxation.value() if search and search.relaxation else None
    )


def _search(workings: Workings, context: Context, effort: Effort, ties: Context) -> None:
    goal = workings.goal
    if goal.problem.structure is None or not goal.is_linear:
        _solve_plainly(workings, context, effort, ties)
    elif not solve_without_tables(goal, workings.best, context, effort, ties):
        with suppress(OutOfTimeError):
            method = _solve_choices if has_choices(goal.problem) else _solve_linear
            method(workings, context, effort)


def refine(problem: Problem, order: Ints, context: Context) -> Ints:
    """Local search from an order, until it stalls."""
    goal, n = Goal.of(problem), len(order)
    workings = Workings(goal, best := goal.incumbent(goal.inward(order)))
    with suppress(OutOfTimeError):
        tabled = problem.structure is not None and goal.is_linear and tables_fit(goal.problem)
        if not tabled and can_be_lean(goal):
            solve_leanly(goal, best, context, WHILE_IT_HELPS, context)
        elif not tabled:
            plain.search(best, context, plain.patience_for(n))
        elif has_choices(goal.problem):
            choices = ChoiceSearch(goal, best, context)
            choices.improve(patience=min(n, 30))
            workings.tables = choices.tables_near(best.order, context)
        else:
            search = linear_search(workings, context)
            search.improve(search.patience / 4, with_bound=False)
        break_ties(workings, context)
    return goal.numbering[best.order]


def _require_provable(goal: Goal) -> None:
    problem, n = goal.problem, len(goal.numbering)
    if problem.structure is not None and goal.is_linear:
        require_tables(problem, "exact")
    elif n > _MOST_PLAIN_ITEMS and not can_scan(goal):
        lack = (
            f"{goal.original.fairness} declares no linear terms"
            if problem.structure
            else f"{problem.distance} has no pair or position costs on this data"
        )
        raise InputError(
            f"{lack}, so exact must try every order, which it can do for {_MOST_PLAIN_ITEMS} "
            f"items, not {n}. Use auto."
        )


def linear_search(workings: Workings, context: Context) -> LinearSearch:
    """Set up the search on a linear goal with no choices."""
    goal, best = workings.goal, workings.best
    tables = workings.tables = goal.tables(context)
    # Score orders by whichever is quicker: the tables, or the rankings themselves.
    if goal.terms or 50 * len(goal.problem.profile.counts) + 1000 > tables.items * tables.classes:
        best.score_by(tables)

    def report(activity: str) -> None:
        context.progress(activity, objective=best.worst, bound=best.bound)

    workings.search = LinearSearch(tables, best, context, report)
    return workings.search


def _solve_linear(workings: Workings, context: Context, effort: Effort) -> None:
    search = linear_search(workings, context)
    prover = Prover(search)
    prover.run(effort)
    workings.spent = search.spent + FIRST_ATTEMPT * prover.branched


def _solve_choices(workings: Workings, context: Context, effort: Effort) -> None:
    goal, best = workings.goal, workings.best
    n, search = len(best.order), ChoiceSearch(goal, best, context)
    workings.spent = FIRST_ATTEMPT / 2
    work = math.inf if n <= ALWAYS_ENUMERATED else workings.spent
    with suppress(OutOfTimeError):
        raise_by_distances(goal, best, context)
        search.improve(patience=min(n, 30) // 4 if n <= _QUICK_RESTARTS else 0)
        if goal.mixes and (scanner := workings.scanner_within(work, context)):
            _scan_for_better(scanner, best, context, work)
        if not (best.proven or search.enumerate(work)):
            search.branch(effort)
            if effort.tireless:
                search.improve(patience=math.inf)
    # The spare time for ties begins now, so these few tables are not held to the limit.
    if len(goal.copies) * n * n <= _QUICK_CELLS or not context.should_stop():
        workings.tables = search.tables_near(best.order, Context())


def _sparing_time_for_ties(context: Context) -> Context:
    left = context.seconds_left
    return context if left is None else context.limited(left - min(0.03 * left, 0.5))


def _solve_plainly(workings: Workings, context: Context, effort: Effort, ties: Context) -> None:
    """For a distance or a fairness that declares no structure."""
    goal, best = workings.goal, workings.best
    problem, n, scanner = goal.problem, len(best.order), None
    estimate(goal, best, context)
    with suppress(OutOfTimeError):
        if problem.structure and tables_fit(problem):
            _start_from_the_largest(goal, best, context)
            scanner = workings.scanner_within(math.inf, context)
    if goal.original.fairness and n > ALWAYS_EVALUATED and not can_be_lean(goal):
        best.raise_bound(goal.columns(floors(goal, context)).max())
    plain.try_inputs(problem, best, context)
    evaluations = math.factorial(min(n, 20)) * len(problem.profile.counts)
    if n <= ALWAYS_EVALUATED or (n <= _MOST_PLAIN_ITEMS and evaluations <= effort.evaluations):
        scanner = scanner or PlainScanner(goal, workings.keys)
    workings.scanner, patience = scanner, plain.patience_for(n)
    if scanner:
        plain.search(best, context, min(patience, math.factorial(min(n, 20)) / 20))
        endless = n <= ALWAYS_ENUMERATED or effort.tireless
        _scan_for_better(scanner, best, context, math.inf if endless else FIRST_ATTEMPT)
    else:
        _borrow(goal, best, context)
        if can_be_lean(goal):
            solve_leanly(goal, best, context, effort, ties)
        else:
            plain.search(best, context, math.inf if effort.tireless else patience)
    if best.bound > best.worst * (1 + TOLERANCE):
        raise false_claim(problem)


def _start_from_the_largest(goal: Goal, best: Incumbent, context: Context) -> None:
    """Offer an order that is good under `max`, and score by the tables from now on."""
    if has_choices(goal.problem):
        return
    tables = goal.class_tables(context)
    search = LinearSearch(tables, Incumbent(tables.costs, best.order, rules=goal.rules), context)
    search.improve(search.patience / 10, with_bound=False)
    best.class_costs = lambda order: goal.columns(tables.costs(order))
    best.offer(search.best.order)


def _scan_for_better(scanner: Scanner, best: Incumbent, context: Context, work: float) -> None:
    if best.good_enough:
        return
    context.progress("enumerating", objective=best.worst, bound=best.bound)
    limits = Limits(scanner.below(best.worst))
    for batch in scanner.scan(limits, context, work):
        best.offer(batch.orders[batch.objectives.argmin()])
        limits.cap = scanner.below(best.worst)
        context.progress("enumerating", objective=best.worst, bound=best.bound)
        if best.good_enough:
            return
    if scanner.finished:
        best.raise_bound(best.worst)


def _borrow(goal: Goal, best: Incumbent, context: Context) -> None:
    """Take a bound and an order from the search under a distance that is never larger."""
    smaller = goal.problem.distance.at_least
    if smaller is None or not goal.is_linear or best.good_enough:
        return
    left = context.seconds_left
    part = context if left is None else context.limited(_BORROWED_TIME * left)
    lower = attrs.evolve(goal, problem=attrs.evolve(goal.problem, distance=smaller))
    found = lower.incumbent(best.order, max(context.gap, _BORROWED_GAP))
    _search(Workings(lower, found), part, WHILE_IT_HELPS, part)
    ensure_bound(lower, found)
    best.offer(found.order)
    best.raise_bound(found.bound)
