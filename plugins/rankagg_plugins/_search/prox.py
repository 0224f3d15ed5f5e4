"""The pair LP by proximal steps, on the few triangle rows that matter."""

import numpy as np

from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._search import prox_kernels as kernels
from rankagg_plugins._search.relaxation import Relaxation
from rankagg_plugins._search.tables import Tables

# The proximal step η, in units of what reversing one pair typically costs.
_ETA = 3.5
# α ascends for any step below 2/L, where L is the curvature that `_measure_classes` finds.
_ALPHA_STEP = 1.8
_PASSES, _PASSES_WHEN_LARGE, _LARGE = 10, 4, 200_000
_MOST_ROWS = 12_000_000
_CELLS_PER_SCAN = 2e9
_SAMPLE_CELLS = 500_000


class PairRelaxation(Relaxation):
    """Minimises the worst class cost over fractional orders. `prox_kernels` has the notation."""

    def __init__(self, tables: Tables, start: Ints) -> None:
        super().__init__(tables.classes)
        n, room = tables.items, tables.items * (tables.items - 1) // 2
        self._tables, self._start, self._start_costs = tables, start, tables.costs(start)
        # These have room for every pair, but the system supplies only the pages that get used.
        self._ends = np.empty((room, 2), np.int32)
        self._slopes = np.empty((tables.classes, room), tables.entries.dtype)
        self._w, self._z = np.zeros(room), np.zeros(room)
        self._slots = np.full((n, n), -1, np.int32)
        self._used = kernels.open_contested(
            tables.entries, start, self._slots, self._ends, self._slopes
        )
        self._before = np.triu(np.full((n, n), kernels.ONE, np.int16), 1)
        np.fill_diagonal(self._before, kernels.ONE // 2)
        self._reach = np.empty((n, 2), np.int32)
        self._triangles, self._y = np.empty((0, 4), np.int32), np.empty(0)
        self._best_rows = self._triangles, self._y
        self._stride = 1 + int(self._used * n / 2 / _CELLS_PER_SCAN)
        self._sizes, self._widths = self._measure_classes()
        # From too little α a class recovers in a few steps. From too much, it may never.
        self._alpha = 1 / self._sizes

    def _measure_classes(self) -> tuple[Floats, Floats]:
        """Each class's typical slope, and its step for α, from a sample of the pairs.

        A class with large slopes gets a step to match, or it would freeze the rest.
        """
        classes = self._tables.classes
        skip = max(1, min(self._used * classes // _SAMPLE_CELLS, self._used // 2000))
        sample = self._slopes[:, : self._used : skip] * self._tables.scale[:, None]
        norms = np.sqrt(np.einsum("kp,kp->k", sample, sample))
        if not norms.any():
            return self._tables.scale, 1 / self._tables.scale**2
        sizes = norms / np.sqrt(np.maximum(np.count_nonzero(sample, axis=1), 1))
        norms = np.maximum(norms, norms[norms > 0].min())
        sample /= norms[:, None]
        # α moves within the simplex, so the direction that leaves it adds no curvature.
        leaving = norms.min() / norms / np.linalg.norm(norms.min() / norms)
        vector, top = np.cos(np.arange(1.0, classes + 1)), 1.0
        for _ in range(12 if classes > 1 else 0):
            vector = np.einsum("kp,p->k", sample, np.einsum("k,kp->p", vector, sample))
            vector -= leaving * (leaving @ vector)
            top = max(float(np.linalg.norm(vector)), 1e-3)
            vector /= top
        return np.maximum(sizes, sizes[sizes > 0].min()), _ALPHA_STEP / (skip * top * norms**2)

    def step(self) -> float:
        tables, used, alpha = self._tables, self._used, self._alpha
        w, z = self._w[:used], self._z[:used]
        alpha /= alpha.sum()
        if self._record(self._price(alpha, self._triangles, self._y, z), alpha):
            self._best_rows = self._triangles, self._y.copy()
        eta = _ETA / float(alpha @ self._sizes)
        z *= -eta
        z += w
        passes = _PASSES if used < _LARGE else _PASSES_WHEN_LARGE
        costs = kernels.ascend(
            self._slopes, tables.scale, self._start_costs, self._widths / eta, alpha,
            self._triangles, self._y, z, eta, passes,
        )  # fmt: skip
        kernels.accept(z, w, self._ends, self._before, self._reach)
        violation, cells = self._separate()
        recent_gain = self.bound - self._history[max(0, len(self._history) - 6)]
        self.shortfall = (
            max(abs(float(costs.max()) - self.bound), recent_gain) if violation < 0.01 else np.inf
        )
        each_pass = used * (0.35 * tables.classes + 1) + 6 * len(self._y)
        out_of_cache = 1 if used < _LARGE else 2
        return 20_000 + out_of_cache * ((passes + 2) * each_pass + 10 * used + 0.1 * cells)

    def _price(self, alpha: Floats, triangles: Array, y: Floats, reduced: Floats) -> float:
        """Fill in the reduced costs, and return the bound, lowered by any error in its sums."""
        value, size = kernels.price(self._slopes, alpha * self._tables.scale, triangles, y, reduced)
        at_start = float(alpha @ self._start_costs)
        return at_start + value - 1e-13 * (at_start + size)

    def _separate(self) -> tuple[float, int]:
        room = min(len(self._y) + self._used, _MOST_ROWS)
        triangles, y = np.empty((room, 4), np.int32), np.empty(room)
        self._used, rows, violation, cells = kernels.separate(
            self._tables.entries, self._start, self._slots, self._ends, self._slopes, self._used,
            self._w, self._before, self._reach, self._triangles, self._y, triangles, y,
            len(self._history), self._stride,
        )  # fmt: skip
        self._triangles, self._y = triangles[:rows], y[:rows]
        self._stride = 1 + int(cells * self._stride / _CELLS_PER_SCAN)
        return violation, cells

    def order(self) -> Ints:
        return self._start[np.argsort(-self._before.sum(axis=1), kind="stable")]

    def fractions(self) -> Floats:
        number = np.argsort(self._start)
        fractions: Floats = self._before[number][:, number] / kernels.ONE
        np.fill_diagonal(fractions, 0.0)
        return fractions

    def penalties(self) -> Floats:
        reduced = np.empty(self._used)
        self._price(self.alpha, *self._best_rows, reduced)
        tables, start = self._tables, self._start
        leaning = np.einsum("abk,k->ab", tables.entries, self.alpha * tables.scale)
        first, second = start[self._ends[: self._used].T]
        leaning[first, second], leaning[second, first] = -reduced, reduced
        penalties: Floats = np.maximum(leaning, 0.0)
        return penalties

    def binding_triples(self) -> Ints:
        """T × 3: the items of each row that has a multiplier."""
        triangles, y = self._best_rows
        binding = triangles[y != 0]
        return self._start[np.c_[self._ends[binding[:, 0]], self._ends[binding[:, 1], 1]]]
