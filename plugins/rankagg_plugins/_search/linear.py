"""The anytime search for class costs that are linear in pairs or in positions."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from rankagg_core import Context
from rankagg_plugins._arrays import Ints
from rankagg_plugins._search.annealing import Annealer, lower_total
from rankagg_plugins._search.enumeration import (
    ALWAYS_ENUMERATED,
    Enumeration,
    can_enumerate,
)
from rankagg_plugins._search.incumbent import CLOSE, Incumbent
from rankagg_plugins._search.parity import Parity
from rankagg_plugins._search.relaxation import Relaxation
from rankagg_plugins._search.tables import Tables

FIRST_ATTEMPT = 6e8
"""The work that a proof gets at first. Most that succeed at all need less."""

_FIRST_ROUND, _LONGEST_ROUND = 2e5, 2e8
_WORTH_A_THREAD = 2e6
# The search has stalled when the gap has not shrunk to this part of itself for a while.
_PROGRESS = 0.97
_QUICK_SUBSETS = 16
_LAST_STEP = 6


def relax(tables: Tables, start: Ints) -> Relaxation:
    """The relaxation that suits the tables."""
    if tables.pairs:
        from rankagg_plugins._search.prox import PairRelaxation

        return PairRelaxation(tables, start)
    from rankagg_plugins._search.assignment import AssignmentRelaxation

    return AssignmentRelaxation(tables, start)


class LinearSearch:
    """A relaxation for the bound and annealing for the order, side by side on two threads.

    They meet after each round, and rounds are measured in work, so timing never changes a result.
    """

    def __init__(
        self,
        tables: Tables,
        best: Incumbent,
        context: Context,
        report: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.best = best
        self.relaxation: Relaxation | None = None
        self.spent = 0.0
        self._tables, self._context, self._report = tables, context, report
        self._chains: list[Annealer] = []
        self._enumeration: Enumeration | None = None
        self._parity = Parity(tables)
        self._round = _FIRST_ROUND
        best.raise_bound(tables.lattice.round_up(0.0))

    @property
    def patience(self) -> float:
        """The work after which local search has probably found what it will, for this size."""
        size = self._tables.items**3 * min(self._tables.classes + 1, 10)
        return min(2e9, max(_FIRST_ROUND, 200.0 * size))

    @property
    def over(self) -> bool:
        return self.best.good_enough or self._context.should_stop()

    def improve(self, patience: float, *, with_bound: bool = True) -> None:
        """Search until the gap has stood still for `patience`, and for as long as it had shrunk."""
        began = marked = self.spent
        mark = math.inf
        with ThreadPoolExecutor(1) as pool:
            while self.spent - marked < max(patience, marked - began) and not self.over:
                self._run_round(pool, with_bound)
                bound = self.relaxation.bound if self.relaxation else self.best.bound
                gap = self.best.to_beat - bound
                if gap < mark * (_PROGRESS if with_bound else 1 - 1e-6):
                    mark, marked = gap, self.spent
                self._report("searching")

    def _run_round(self, pool: ThreadPoolExecutor, with_bound: bool) -> None:
        best, work = self.best, self._round
        relaxing = with_bound and not self._bound_is_settled()
        while len(self._chains) < 2 - relaxing:
            self._chains.append(Annealer(self._tables, best.order, self._context))
        first = self._chains[0]
        first.start = best.order
        if work >= _WORTH_A_THREAD:
            beside = pool.submit(first.advance, work)
        else:
            first.advance(work)
        done = work
        if relaxing:
            done = self._relax(work)
        else:
            self._chains[1].start = self.relaxation.order() if self.relaxation else best.order
            self._chains[1].advance(work)
        if work >= _WORTH_A_THREAD:
            beside.result()
        for chain in self._chains:
            best.offer(chain.best_order)
        self.spent += work
        self._round = max(min(1.5 * work, _LONGEST_ROUND), done if done > 2 * work else 0)

    def _relax(self, work: float) -> float:
        if self.relaxation is None:
            self.relaxation = relax(self._tables, self.best.order)
        done = 0.0
        while done < work and not self._bound_is_settled() and not self.over:
            done += self.relaxation.step()
            self.best.raise_bound(self._tables.lattice.round_up(self.relaxation.bound))
        self.best.raise_bound(self._parity.bound(self.relaxation))
        self.best.offer(self.relaxation.order())
        return done

    def _bound_is_settled(self) -> bool:
        if self.relaxation is None or self.relaxation.bound == -math.inf:
            return False
        to_beat = self.best.to_beat
        margin = min(1e-6 * to_beat, 1e-3 * (to_beat - self.relaxation.bound))
        return self.relaxation.settled(max(margin, 1e-10 * to_beat))

    def prove(self, most_variables: float, work: float) -> bool:
        """Try to close the gap by enumeration, then by HiGHS if its program is small enough.

        Says whether either had its chance.
        """
        if self.over or self.relaxation is None:
            return False
        n, classes = self._tables.items, self._tables.classes
        # With one attainable cost left to rule out, HiGHS usually needs little branching. Further
        # from a proof it is slower than enumeration, so it waits for a second attempt.
        last_step = self.best.bound >= self._tables.lattice.caps(self.best.to_beat).max() * (
            1 - CLOSE
        )
        retrying = work > FIRST_ATTEMPT
        if can_enumerate(n, classes) and (retrying or not last_step or n <= _QUICK_SUBSETS):
            self._report("enumerating")
            hard_for_lp = n <= ALWAYS_ENUMERATED or classes > 4 * n
            self._enumerate(math.inf if hard_for_lp else 2 * work, self._context)
            if not (retrying or last_step):
                return True
        if not (self.over or self._bound_is_settled()):
            self._relax(min(work, _LONGEST_ROUND))
        if self.over or not self._bound_is_settled():
            return self._enumeration is not None
        return self._branch(self.relaxation, most_variables, work, last_step)

    def _enumerate(self, work: float, context: Context) -> bool:
        if self._enumeration is None:
            alpha = self.relaxation.alpha if self.relaxation else None
            self._enumeration = Enumeration(self._tables, self.best, alpha=alpha)
        return self._enumeration.run(context, work)

    def _branch(
        self, relaxation: Relaxation, most_variables: float, work: float, last_step: bool
    ) -> bool:
        from rankagg_plugins._search.branching import Branching

        best, chain = self.best, Annealer(self._tables, self.best.order, self._context)

        def meanwhile() -> bool:
            chain.advance(min(_WORTH_A_THREAD, work - chain.spent))
            self._report("branching")
            return chain.spent < work

        while not self.over:
            branching = Branching(self._tables, relaxation, self._parity, best)
            if branching.size > most_variables:
                return False
            allowed = _LAST_STEP * work if last_step else work
            if (order := branching.run(self._context, allowed, meanwhile)) is None:
                break
            best.offer(order)
            self.improve(self.patience / 10)
        # How far the chain has got depends on timing, so it counts only with all its work done.
        if not best.good_enough:
            chain.advance(work - chain.spent)
            best.offer(chain.best_order)
        return True

    def break_ties(self, context: Context) -> None:
        """Lower the total cost while the worst stays put: exactly, if the items are few."""
        tables, best = self._tables, self.best
        if tables.classes == 1 or best.worst == 0 or context.should_stop():
            return
        work = math.inf if tables.items <= ALWAYS_ENUMERATED else FIRST_ATTEMPT / 10
        worthwhile = self._enumeration or (
            tables.items <= _QUICK_SUBSETS and can_enumerate(tables.items, tables.classes)
        )
        if not (best.proven and worthwhile and self._enumerate(work, context)):
            lower_total(tables, best, context, self.patience / 10)
