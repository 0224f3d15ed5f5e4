"""The min set distance. Once each class has chosen one of its rankings, the problem is linear."""

import heapq
import itertools
import math
from functools import lru_cache, partial

import numpy as np

from rankagg_core import Context, Ranking
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.bounds.pseudometric import row_bounds
from rankagg_plugins._search.costs.goal import Goal
from rankagg_plugins._search.costs.incumbent import Incumbent
from rankagg_plugins._search.costs.lattice import TOLERANCE
from rankagg_plugins._search.costs.tables import Tables
from rankagg_plugins._search.local.annealing import Annealer, shortest_run
from rankagg_plugins._search.local.start import order_like
from rankagg_plugins._search.proofs.enumeration import Enumeration, can_enumerate
from rankagg_plugins._search.strategy.effort import Effort
from rankagg_plugins._search.strategy.linear import LinearSearch
from rankagg_plugins._search.strategy.proving import Prover

# The distances between rows that are kept take 160 MB at most.
_CACHED_CELLS = 2e7
# A better order closes many nodes, so branching stops this often to look for one.
_NODES_PER_RESTART = 8


class ChoiceSearch:
    """Local search over the classes' choices, and best-first branch and bound on them.

    A node fixes the choices of some classes and ignores the rest, so its optimum is a bound.
    """

    def __init__(self, goal: Goal, best: Incumbent, context: Context) -> None:
        problem = goal.problem
        self._goal, self._problem, self._best, self._context = goal, problem, best, context
        profile = problem.profile
        self._annealing = shortest_run(len(profile.items))
        self._open: list[tuple[float, int, int, tuple[int, ...]]] = [(0.0, 0, 0, ())]
        self._tickets = itertools.count(1)
        self._unresolved = math.inf  # The least bound of the nodes that were too hard to close.
        witness = problem.distances(Ranking.from_order(best.order))
        self._row_bounds = lru_cache(max(8, int(_CACHED_CELLS / len(profile.counts))))(
            partial(row_bounds, problem, witness=witness)
        )

    @property
    def _over(self) -> bool:
        return self._best.good_enough or self._context.should_stop()

    def improve(self, patience: float) -> None:
        """Settle from the incumbent, then from other starts until `patience` in a row fail."""
        self._settle(self._best.order)
        idle = 0
        while idle < patience and not self._over:
            idle = 0 if self._restart() else idle + 1

    def _restart(self) -> bool:
        """Start from an input ranking, or from the incumbent with one class's choice changed."""
        best, profile, rng = self._best, self._problem.profile, self._context.rng
        worst, row = best.worst, int(rng.integers(len(profile.counts)))
        if rng.random() < 0.5:
            self._settle(order_like(profile, row, best.order))
        else:
            rows = self._nearest(best.order)
            rows[profile.row_classes[row]] = row
            self._settle(self._anneal(rows, best.order))
        self._context.progress("local search", objective=best.worst, bound=best.bound)
        return best.worst < worst

    def _settle(self, order: Ints) -> None:
        """Choose the nearest rankings and fit the order to them, in turn, until nothing changes."""
        seen: set[bytes] = set()
        self._best.offer(order)
        while (rows := self._nearest(order)).tobytes() not in seen and not self._over:
            seen.add(rows.tobytes())
            order = self._anneal(rows, order)
            self._best.offer(order)

    def _anneal(self, rows: Ints, order: Ints) -> Ints:
        chain = Annealer(self._goal.tables(self._context, rows), order, self._context)
        chain.advance(self._annealing * (1 + len(rows) / 4))
        return chain.best_order

    def _nearest(self, order: Ints) -> Ints:
        profile = self._problem.profile
        distances = self._problem.distances(Ranking.from_order(order))
        return np.lexsort((distances, profile.row_classes))[profile.starts[:-1]]

    def enumerate(self, work: float) -> bool:
        """Try pruned enumeration, and say whether it settled the optimum."""
        profile = self._problem.profile
        if (
            self._best.proven
            or self._goal.mixes
            or not can_enumerate(len(profile.items), len(profile.counts))
        ):
            return False
        tables = self._goal.tables(self._context, np.arange(len(profile.counts)))
        enumeration = Enumeration(tables, self._best, starts=profile.starts)
        return enumeration.run(self._context, work)

    def branch(self, effort: Effort) -> None:
        """Work through the open nodes, lowest bound first, with restarts in between."""
        best = self._best
        for done in itertools.count(1):
            if not self._open or done > effort.nodes or self._over:
                return
            bound, _, _, rows = heapq.heappop(self._open)
            self._visit(max(bound, best.bound), rows, effort)
            least_open = self._open[0][0] if self._open else math.inf
            best.raise_bound(min(least_open, self._unresolved, best.worst))
            self._context.progress("branching on choices", objective=best.worst, bound=best.bound)
            if done % _NODES_PER_RESTART == 0:
                self._restart()

    def _visit(self, bound: float, rows: tuple[int, ...], effort: Effort) -> None:
        best, profile = self._best, self._problem.profile
        reach = self._reach(rows)
        bound = max(bound, np.minimum.reduceat(reach, profile.starts[:-1]).max())
        if self._closes(bound):
            return
        if not rows:
            self._open_children(bound, rows, int(np.argmax(self._burdens(best.order))), reach)
            return
        tables = self._goal.tables(self._context, np.array(rows))
        start = order_like(profile, rows[0], best.order)
        own = Incumbent(tables.costs, start, gap=best.gap, cutoff=best.worst, rules=best.rules)
        search = LinearSearch(tables, own, self._context)
        # A rough solution usually shows a class to branch on. If none, it must be made exact.
        for solve in (
            partial(search.improve, self._annealing),
            partial(Prover(search).run, effort),
        ):
            solve()
            best.offer(own.order)
            bound = max(bound, own.bound)
            if self._closes(bound):
                return
            costs = self._burdens(own.order)
            costs[profile.row_classes[list(rows)]] = -np.inf
            if costs.max() > (-np.inf if self._goal.mixes else own.worst):
                self._open_children(bound, rows, int(np.argmax(costs)), reach)
                return
        self._unresolved = min(self._unresolved, bound)

    def _burdens(self, order: Ints) -> Floats:
        """Each class's term; or its cost, where terms mix classes and so all must choose."""
        return self._goal.class_costs(order) if self._goal.mixes else self._best.class_costs(order)

    def _reach(self, rows: tuple[int, ...]) -> Floats:
        """For each row, a bound on the orders that serve it as well as the chosen ones."""
        reach = np.zeros(len(self._problem.profile.counts))
        for row in rows if self._problem.pseudometric and not self._goal.terms else ():
            reach = np.maximum(reach, self._row_bounds(row))
        return reach

    def _closes(self, bound: float) -> bool:
        return bound >= self._best.worst * (1 - TOLERANCE)

    def _open_children(self, bound: float, rows: tuple[int, ...], k: int, reach: Floats) -> None:
        starts = self._problem.profile.starts
        for row in range(starts[k], starts[k + 1]):
            if not self._closes(reach[row]):
                node = max(bound, float(reach[row])), -len(rows), next(self._tickets), (*rows, row)
                heapq.heappush(self._open, node)

    def tables_near(self, order: Ints, context: Context) -> Tables:
        """Tables that agree with the goal on this order, and are no lower on any other."""
        return self._goal.tables(context, self._nearest(order))
