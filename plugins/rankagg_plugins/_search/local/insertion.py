"""Insertion search that works from the rankings' positions, with no table."""

from collections.abc import Iterator

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.costs.rows import RowCosts, class_costs, displacements
from rankagg_plugins._search.local.insertion_kernels import Climate, Turns, Walk, insert_items

# Over a run the maximum hardens between these, in units of n² faults. A soft one lets items move
# freely, and a hard one levels the classes. With very many items it hardens on to this many n.
_SOFTEST, _HARDEST, _HARDEST_PER_ITEM = 0.2, 0.01, 30.0
# Meanwhile it cools between these, in units of what a swap costs where the rows are undecided.
_HOTTEST, _COLDEST = 1.0, 0.04
# The first run has this many turns for each item, and each next one twice as many, up to a limit.
_FIRST_SWEEPS, _MOST_SWEEPS = 3, 200
# The part of the way that the centre moves towards α in one sweep.
_LEARNING = 0.5
# An item looks at least this far, and all scales from there to the whole order are equally likely.
_NEAREST = 32
# In breaking ties, the mean cost counts this much beside the worst. Classes that bind come first.
_PULLS = (1.0, 1e-3)
# A call is short enough to hear Ctrl-C, at about this much work for each turn and position.
_WORK_PER_CALL, _WORK_PER_CELL = 1e7, 0.03
# Otherwise it has a quarter of a sweep, but enough turns to be worth the call.
_FEWEST_TURNS = 50


class Inserter:
    """A chain of runs that can be paused at any point. `best_order` is the best place seen."""

    def __init__(self, rows: RowCosts, start: Ints, context: Context) -> None:
        self._rows, self._context = rows, context
        self._rng = context.rng.spawn(1)[0]
        classes = len(rows.base)
        self._walk = self._walk_from(start, np.full(classes, 1 / classes))
        self.best_order, self._least = start, self._walk.costs.max()
        self._hardest = min(_HARDEST, _HARDEST_PER_ITEM / len(start))
        self._noise = self._rng.gumbel(size=3 * len(start) + _FEWEST_TURNS + 1).astype(np.float32)
        self.sweeps = 0.0
        """How many turns each item has had."""
        self._slices = self._runs()

    @property
    def alpha(self) -> Floats:
        """The class multipliers, which near those that give the best bound."""
        return self._walk.centre / float(self._walk.centre.sum())

    def advance(self, work: float) -> float:
        """Go on for about this much work, and return the work done."""
        done = 0.0
        while done < work and not self._context.should_stop():
            done += next(self._slices)
        return done

    def lower_total(self, order: Ints, work: float, context: Context) -> Ints:
        """An order with no higher a worst cost and, if one is found, a lower total."""
        walk = self._walk_from(order, self.alpha)
        cap, softness = float(walk.costs.max()), self._climate(1.0).softness
        while work > 0 and not context.should_stop():
            pull = _PULLS[0] * (_PULLS[1] / _PULLS[0]) ** self._rng.random() / len(walk.costs)
            work -= self._move(walk, Climate(softness, pull=pull, cap=cap))[1]
        return walk.order

    def _walk_from(self, order: Ints, centre: Floats) -> Walk:
        pairs, positions = self._rows.pairs, self._rows.positions
        placed = positions.take(order, axis=1) if pairs else displacements(positions, order)
        return Walk(order.copy(), placed, class_costs(self._rows, order), centre)

    def _runs(self) -> Iterator[float]:
        walk, length = self._walk, _FIRST_SWEEPS
        while True:
            began = self.sweeps
            while (part := (self.sweeps - began) / length) < 1:
                alpha, work, sweeps = self._move(walk, self._climate(part))
                walk.centre[:] += _LEARNING * min(sweeps, 1.0) * (alpha - walk.centre)
                self.sweeps += sweeps
                if walk.costs.max() < self._least:
                    self.best_order, self._least = walk.order.copy(), walk.costs.max()
                yield work
            length = min(2 * length, _MOST_SWEEPS)

    def _climate(self, part: float) -> Climate:
        """For this part of the way through a run."""
        weights = self._walk.centre[self._rows.owners] * self._rows.prices
        total = float(weights.sum())
        softness = _SOFTEST * (self._hardest / _SOFTEST) ** part * len(self.best_order) ** 2
        heat = _HOTTEST * (_COLDEST / _HOTTEST) ** part * float(np.linalg.norm(weights / total))
        return Climate(softness * total, heat)

    def _move(self, walk: Walk, climate: Climate) -> tuple[Floats, float, float]:
        """Give some items a turn. Return α, the work done, and their share of all items."""
        n = len(walk.order)
        turns = 1 + int(
            min(_WORK_PER_CALL / (_WORK_PER_CELL * walk.placed.size), max(n / 4, _FEWEST_TURNS))
        )
        sources = self._rng.integers(n, size=turns)
        reaches = (_NEAREST * (4 * n / _NEAREST) ** self._rng.random(turns)).astype(np.int64)
        noise = self._noise[self._rng.integers(n) :]
        alpha, work = insert_items(self._rows, walk, climate, Turns(sources, reaches, noise))
        return alpha, work + 50_000, turns / n
