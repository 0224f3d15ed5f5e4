"""Simulated annealing on cost tables."""

from collections.abc import Iterator

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.annealing_kernel import walk
from rankagg_plugins._search.incumbent import Incumbent
from rankagg_plugins._search.tables import Tables

# Heat is in units of what a swap of neighbours costs; softness is in those units per item.
_HEATS = (0.5, 0.01)
_SOFTNESSES = (30.0, 2.0)
# A run at this part of the heat mends an order without melting it.
_GENTLY = 0.1
_LEARNING = 0.01
_STAGES = 12
_WORK_PER_CALL = 1e7
_NOISE = np.random.default_rng(0).gumbel(size=1 << 14)


def shortest_run(items: int) -> float:
    """The work of a chain's first run."""
    return items * (3000.0 + 30 * items)


class Annealer:
    """A chain of annealing runs, each twice as long as the last, that can be paused at any point.

    Each run begins at `start`, which the caller may change. `best_order` is the best place seen.
    """

    def __init__(self, tables: Tables, start: Ints, context: Context) -> None:
        self._tables, self._context = tables, context
        self._rng = context.rng.spawn(1)[0]
        self.start, self.best_order = start, start.copy()
        costs = tables.costs(start)
        self._best = np.array([costs.max(), costs.sum()])
        self._alpha = np.full(tables.classes, 1 / tables.classes)
        self._sizes = tables.scale * _typical_change(tables, start)
        # The kernel counts work as if the tables were in cache.
        self._slowdown = float(np.interp(np.log10(tables.entries.nbytes), (6.3, 8), (1.4, 6.0)))
        self._slowdown *= 1.0 if tables.pairs else 1.6  # A trade reads four entries.
        self._slices, self.spent = self._runs(), 0.0

    def advance(self, work: float) -> float:
        """Go on for about this much work, and return the work done."""
        began = self.spent
        while self.spent < began + work and not self._context.should_stop():
            self.spent += next(self._slices)
        return self.spent - began

    def lower_total(self, work: float) -> None:
        """Look for a lower total cost among orders whose worst cost is no higher than the best."""
        for warmth in (_GENTLY, 1.0):
            for _ in self._run(self.best_order, work / 2, warmth, cap=float(self._best[0])):
                if self._context.should_stop():
                    return

    def _runs(self) -> Iterator[float]:
        n = self._tables.items
        work, longest = shortest_run(n), max(1e9, 2e6 * n)
        while True:
            yield from self._run(self.start, work / 4, _GENTLY)
            yield from self._run(self.start, work, 1.0)
            work = min(2 * work, longest)

    def _run(self, start: Ints, work: float, warmth: float, cap: float = 0.0) -> Iterator[float]:
        tables, order = self._tables, start.copy()
        raw = tables.unscaled_costs(order)
        calls = max(_STAGES, int(work / _WORK_PER_CALL))
        # Few items balance the classes better on a harder maximum, so runs take turns.
        hardening = 1.0 if self._rng.random() < 0.5 else min(1.0, tables.items / 200)
        for part in np.linspace(0, 1, calls):
            if cap:
                # The cap is a wall, and the heat falls through the sizes of all classes in turn.
                unit = float(self._sizes.sum())
                heat = warmth * _between((_HEATS[0] * unit, _HEATS[1] * self._sizes.min()), part)
                softness = self._sizes.min() ** 2 / unit * _between((1.0, 1e-4), part)
            else:
                unit = float(self._alpha @ self._sizes)
                heat = warmth * unit * _between(_HEATS, part)
                softness = hardening * unit * tables.items * _between(_SOFTNESSES, part)
            done = walk(
                tables.entries, tables.pairs, tables.scale, order, raw, self._alpha,
                self.best_order, self._best, _NOISE, int(self._rng.integers(1 << 62)),
                work / calls / self._slowdown, unit, heat, softness, _LEARNING, cap,
            )  # fmt: skip
            yield done * self._slowdown


def lower_total(tables: Tables, best: Incumbent, context: Context, work: float) -> None:
    """Offer the incumbent an order with the same worst cost on the tables and a lower total."""
    chain = Annealer(tables, best.order, context)
    chain.lower_total(work)
    best.offer(chain.best_order)


def _between(ends: tuple[float, float], part: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** part)


def _typical_change(tables: Tables, order: Ints) -> Floats:
    """What a swap of neighbours changes for each class, as a root mean square, unscaled."""
    a, b, p, entries = order[:-1], order[1:], np.arange(len(order) - 1), tables.entries
    if tables.pairs:
        change = entries[a, b]
    else:
        change = entries[a, p + 1] - entries[a, p] + entries[b, p] - entries[b, p + 1]
    sizes = np.sqrt((change.astype(np.float64) ** 2).sum(axis=0) / max(len(p), 1))
    return np.where(sizes > 0, sizes, sizes.max() or 1.0)
