"""Chooses the methods for the orders under a cap: the bodies of `survey` and `orders_under`."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rankagg_core import Context, Problem, Survey
from rankagg_plugins._arrays import Ints
from rankagg_plugins._search.costs.goal import Goal
from rankagg_plugins._search.costs.incumbent import CLOSE
from rankagg_plugins._search.costs.tables import OutOfTimeError, Tables, tables_fit
from rankagg_plugins._search.local import plain
from rankagg_plugins._search.local.neighbours import level_moves, moved
from rankagg_plugins._search.local.seen import Seen
from rankagg_plugins._search.proofs.enumeration import ALWAYS_ENUMERATED
from rankagg_plugins._search.proofs.scanning import Limits
from rankagg_plugins._search.strategy.choices import ChoiceSearch
from rankagg_plugins._search.strategy.methods import linear_search
from rankagg_plugins._search.strategy.ranges import RangeSearch
from rankagg_plugins._search.strategy.workings import Workings
from rankagg_plugins._structure import has_choices

# A relaxation that the solve left unfinished gets this part of the time.
_SHARE_OF_THE_BOUND = 0.3
# Where HiGHS can take over, a scan gets this much work.
_WORK_OF_A_SCAN = 2e8
# Listing by moves tries them this far past the last distance that had one.
_PATIENCE = 2


def survey(problem: Problem, order: Ints, cap: float, context: Context) -> Survey:
    """Where the items stand in the orders under the cap, of which `order` is one."""
    workings = _workings_for(problem, order, context)
    goal, n = workings.goal, len(order)
    seen, possible = Seen(order := goal.inward(order)), _left_by_rules(goal)
    if workings.best.worst <= cap:
        for other in (workings.best.order, *workings.best.equals):
            seen.add(other)
    with suppress(OutOfTimeError):
        for orders in _scan(workings, cap, context):
            seen.add_many(orders)
            if np.array_equal(seen.ends, possible):
                break
        if workings.scanner and workings.scanner.finished:
            possible = seen.ends
        elif not np.array_equal(seen.ends, possible):
            _search(workings, order, cap, seen, possible, context)
    numbers = goal.numbering.astype(np.min_scalar_type(n))
    return Survey(
        [numbers[each] for each in seen.orders()], possible[np.argsort(goal.numbering)] + 1
    )


def orders_under(
    problem: Problem, order: Ints, cap: float, limit: int, context: Context
) -> tuple[list[Ints], bool]:
    """Up to `limit` different orders under the cap, and whether they are all."""
    workings = _workings_for(problem, order, context)
    start = workings.goal.inward(order)
    found, complete = {start.tobytes(): start}, False
    with suppress(OutOfTimeError):
        for orders in _scan(workings, cap, context):
            found |= {each.tobytes(): each for each in orders[: limit + 1]}
            if len(found) >= limit:
                break
        complete = bool(workings.scanner and workings.scanner.finished)
        if not complete and len(found) < limit:
            complete = _spread(workings, found, cap, limit, context)
    return [workings.goal.numbering[each] for each in found.values()][:limit], complete and len(
        found
    ) <= limit


def _workings_for(problem: Problem, order: Ints, context: Context) -> Workings:
    if problem not in context.memo:
        goal = Goal.of(problem)
        context.memo[problem] = Workings(goal, goal.incumbent(goal.inward(order)))
    workings: Workings = context.memo[problem]
    return workings


def _has_tables(goal: Goal) -> bool:
    return goal.is_linear and goal.problem.structure is not None and tables_fit(goal.problem)


def _scan(workings: Workings, cap: float, context: Context) -> Iterator[Ints]:
    goal = workings.goal
    has_lp = _has_tables(goal) and not has_choices(goal.problem)
    work = _WORK_OF_A_SCAN if has_lp and len(goal.numbering) > ALWAYS_ENUMERATED else math.inf
    if scanner := workings.scanner_within(work, context):
        yield from (
            batch.orders for batch in scanner.scan(Limits(scanner.through(cap)), context, work)
        )


def _settle_bound(workings: Workings, context: Context) -> Tables:
    search, left = workings.search or linear_search(workings, context), context.seconds_left
    search.context = context if left is None else context.limited(_SHARE_OF_THE_BOUND * left)
    search.finish_bound()
    return search.tables


def _search(
    workings: Workings, order: Ints, cap: float, seen: Seen, possible: Ints, context: Context
) -> None:
    goal, idle = workings.goal, 0
    if not _has_tables(goal):
        for other in plain.stroll(workings.best, order, cap, context):
            if (idle := 0 if seen.add(other) else idle + 1) > plain.patience_for(len(order)):
                break
    elif has_choices(goal.problem):
        tables = ChoiceSearch(goal, workings.best, context).tables_near(order, context)
        RangeSearch(tables, cap, seen, possible, context).run(order, None)
    else:
        tables = _settle_bound(workings, context)
        if question := workings.question(cap):
            left = question.places()
            np.clip(possible, left[:, :1], left[:, 1:], out=possible)
        RangeSearch(tables, cap, seen, possible, context).run(order, question)


def _left_by_rules(goal: Goal) -> Ints:
    """n × 2: the places that the simplest of the rules leave each item."""
    n = len(goal.numbering)
    possible = np.tile([0, n - 1], (n, 1))
    for quota in goal.rules.quotas if goal.rules else ():
        if quota.least == len(quota.items):
            items = list(quota.items)
            possible[items] = np.clip(possible[items], quota.first, quota.end - 1)
    return possible


def _spread(
    workings: Workings, found: dict[bytes, Ints], cap: float, limit: int, context: Context
) -> bool:
    """Add the orders that moves reach, then one more from HiGHS, in turn. Say if there is none."""
    goal, waiting = workings.goal, list(found.values())
    if not _has_tables(goal):
        strolled = plain.stroll(workings.best, waiting[0], cap, context)
        for order in itertools.islice(strolled, int(plain.patience_for(len(waiting[0])))):
            if found.setdefault(order.tobytes(), order) is order and len(found) >= limit:
                break
        return False
    if has_choices(goal.problem):
        tables = ChoiceSearch(goal, workings.best, context).tables_near(waiting[0], context)
    else:
        tables = _settle_bound(workings, context)
    caps, question = tables.lattice.caps_through(cap), workings.question(cap)
    while len(found) < limit and not context.should_stop():
        if waiting:
            order = waiting.pop()
            moves = level_moves(tables, order, caps, _PATIENCE, len(order))
            near = (
                moved(tables, order, p, p + step) for places, step in moves for p in places.tolist()
            )
        else:
            other = question and question.answer(context, math.inf, other_than=list(found.values()))
            if not isinstance(other, np.ndarray) or tables.costs(other).max() > max(
                cap, caps.max()
            ) * (1 + CLOSE):
                return other is True
            near = (each for each in [other])
        for each in near:
            if each is not None and found.setdefault(each.tobytes(), each) is each:
                waiting.append(each)
            if len(found) >= limit:
                break
    return False
