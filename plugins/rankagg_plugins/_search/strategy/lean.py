"""The anytime search for many items, which needs no table of all pairs."""

import math
from collections.abc import Iterator
from functools import partial

from rankagg_core import Context
from rankagg_plugins._search.bounds.packing import pack_cycles
from rankagg_plugins._search.bounds.signs import climb_signs
from rankagg_plugins._search.costs.incumbent import Incumbent
from rankagg_plugins._search.costs.rows import RowCosts
from rankagg_plugins._search.local.insertion import Inserter
from rankagg_plugins._threads import side_by_side

# Items in a block, in the first pass of the bound and in later ones. Larger blocks have more
# cycles, and past the second size they leave the cache.
_FIRST_BLOCK, _BLOCK = 1000, 3000
# Work is given in units of n², about a tenth of what a pass of the bound takes.
_ROUND, _PATIENCE, _FOR_TIES = 2.0, 30.0, 10.0
_LEAST_UNIT, _LONGEST_ROUND, _LONGEST_FOR_TIES = 2e6, 2e8, 1e9
# This much of the bound takes no time to speak of, and covers a first block of few rankings.
_FIRST_STEPS = 5e7
# The search has stalled when the gap has not shrunk to this part of itself for a while.
_PROGRESS = 0.97


class LeanSearch:
    """Insertions for the order and packed cycles or signs for the bound, on two threads.

    They meet after each round, and rounds are measured in work, so timing never changes a result.
    """

    def __init__(self, rows: RowCosts, best: Incumbent, context: Context) -> None:
        self._rows, self._best, self._context = rows, best, context
        self._inserter = Inserter(rows, best.order, context)
        self._unit = max(float(len(best.order)) ** 2, _LEAST_UNIT)
        self._latest = self._inserter.alpha, best.order
        self._steps = self._passes()
        best.raise_bound(rows.base.max())

    def improve(self, budget: float, *, tireless: bool) -> None:
        """Search for this much work. Unless tireless, stop when the gap has long stood still."""
        best, inserter = self._best, self._inserter
        work, spent, marked, mark = min(_ROUND * self._unit, _LONGEST_ROUND), 0.0, 0.0, math.inf
        while spent < budget and not best.good_enough and not self._context.should_stop():
            if not tireless and spent - marked > max(_PATIENCE * self._unit, marked):
                return
            # A pass can take long, so the first one waits a round for better multipliers.
            bounding = partial(self._bound, work if spent else 0.0)
            spent += max(side_by_side(partial(inserter.advance, work), bounding, work))
            self._latest = inserter.alpha, inserter.best_order
            best.offer(inserter.best_order)
            if best.worst - best.bound < mark * _PROGRESS:
                mark, marked = best.worst - best.bound, spent
            self._context.progress("searching", objective=best.worst, bound=best.bound)

    def break_ties(self, context: Context) -> None:
        """Lower the total cost while the worst stays put."""
        best, work = self._best, min(_FOR_TIES * self._unit, _LONGEST_FOR_TIES)
        gained = len(best.costs) > 1 and best.worst > 0
        while gained and not context.should_stop():
            total = best.costs.sum()
            best.offer(self._inserter.lower_total(best.order, work, context))
            gained = best.costs.sum() < total * (1 - 1e-3)

    def start_bound(self) -> None:
        """Take the bound's first few steps, whatever the clock says."""
        spent = 0.0
        while spent < _FIRST_STEPS and not self._best.proven:
            spent += self._step()

    def _bound(self, work: float) -> float:
        done = 0.0
        while done < work and not self._best.good_enough and not self._context.should_stop():
            done += self._step()
        return done

    def _step(self) -> float:
        bound, work = next(self._steps)
        self._best.raise_bound(bound)
        return work

    def _passes(self) -> Iterator[tuple[float, float]]:
        if not self._rows.pairs:
            yield from climb_signs(self._rows)
        yield from pack_cycles(self._rows, *self._latest, _FIRST_BLOCK)
        while True:
            yield from pack_cycles(self._rows, *self._latest, _BLOCK)
