"""Pruned enumeration, for few items. It is the method for many classes, where LPs are weak."""

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search import enumeration_kernels as kernels
from rankagg_plugins._search.incumbent import CLOSE, Incumbent
from rankagg_plugins._search.tables import Tables

ALWAYS_ENUMERATED = 10
"""Up to this many items, enumeration is the quickest proof even where it prunes badly."""

_MOST_CELLS = 3.4e7
_CELLS_PER_CALL = 2e6
_WORK_PER_CALL = 5e7
# Guides lean this far from α, towards each class and away from it.
_LEANS = (0.15, -0.15)
_MOST_CLASSES_FOR_LEANS = 30


def can_enumerate(items: int, columns: int) -> bool:
    """Whether a table over all subsets of the items is small enough."""
    return items < 30 and 2**items * (columns + 2) <= _MOST_CELLS


class Enumeration:
    """Builds orders from the top, and drops a prefix once some class must pay too much.

    Class k pays the least of the table's columns `starts[k]:starts[k + 1]`. Where each has just
    one, *guides* prune far harder: a weighted mean of the class costs is never above the worst,
    and its least value over all endings is known exactly. So is the least total.
    """

    def __init__(
        self,
        tables: Tables,
        best: Incumbent,
        *,
        alpha: Floats | None = None,
        starts: Ints | None = None,
    ) -> None:
        self._tables, self._best, self._numbering = tables, best, best.order
        self._starts = np.arange(tables.classes + 1) if starts is None else starts
        total = np.full(tables.classes, float(starts is None))
        extra = np.column_stack([*_guides(tables.items, alpha), total])
        entries = tables.entries[best.order] * tables.scale
        if tables.pairs:
            entries = np.maximum(entries[:, best.order], 0)
        entries = np.concatenate([entries, entries @ extra], axis=2)
        self._parts, self._lookup = _split_steps(entries, tables.pairs)
        self._rest, self._filled = np.zeros((len(self._lookup), entries.shape[2])), 1
        self._paid = np.empty((tables.items + 1, entries.shape[2]))
        base = tables.base * tables.scale
        self._paid[0] = np.append(base, base @ extra)
        self._prefix, self._state = np.full(tables.items, -1), kernels.PAUSED

    def run(self, context: Context, work: float) -> bool:
        """Go on for this much work, and say whether every order is now accounted for."""
        best, (sets, columns) = self._best, self._rest.shape
        while self._filled < sets and not context.should_stop():
            end = min(sets, self._filled + 1 + int(_CELLS_PER_CALL / columns))
            kernels.fill_endings(self._parts, self._lookup, self._rest, self._filled, end)
            self._filled = end
        while self._state != kernels.EXHAUSTED and work > 0 and not context.should_stop():
            better = -np.inf if best.proven else self._tables.lattice.caps(best.to_beat).max()
            total = best.costs.sum() * (1 - CLOSE) if best.cutoff == np.inf else -np.inf
            self._state, done = kernels.search(
                self._parts, self._lookup, self._rest, self._starts, self._paid, self._prefix,
                better * (1 + CLOSE), best.to_beat * (1 + CLOSE), total, min(work, _WORK_PER_CALL),
            )  # fmt: skip
            work -= done
            if self._state == kernels.EXHAUSTED:
                best.raise_bound(best.to_beat)
            elif self._state == kernels.FOUND:
                best.offer(self._numbering[self._prefix])
                if best.good_enough and not best.proven:
                    break
        return self._state == kernels.EXHAUSTED


def _guides(items: int, alpha: Floats | None) -> list[Floats]:
    """α, and where they fit, means near it: these catch a prefix that favours some class."""
    if alpha is None:
        return []
    guides, classes = [alpha], len(alpha)
    for count, lean in enumerate(_LEANS, 2):
        if 1 < classes <= _MOST_CLASSES_FOR_LEANS and can_enumerate(items, count * classes):
            leaning = np.maximum((1 - lean) * alpha + lean * np.eye(classes), 0)
            guides += list(leaning / leaning.sum(axis=1, keepdims=True))
    return guides


def _split_steps(entries: Floats, pairs: bool) -> tuple[Floats, Ints]:
    """The kernels' `parts` and `lookup`.

    For pairs the two parts are sums over the low and the high bits of a set. For positions the
    cost depends on the set's size alone, and the second part is zero.
    """
    n, _, columns = entries.shape
    sets = np.arange(1 << n)
    if not pairs:
        parts = np.concatenate([entries, np.zeros((n, 1, columns))], axis=1)
        lookup = [n - np.bitwise_count(sets).astype(np.int64), np.full(len(sets), n)]
        return np.ascontiguousarray(parts), np.stack(lookup, axis=1)
    halves, low = [], n // 2
    for members in (range(low), range(low, n)):
        sums = np.zeros((n, 1, columns))
        for member in members:
            sums = np.concatenate([sums, sums + entries[:, member : member + 1]], axis=1)
        halves.append(sums)
    lookup = [sets & (1 << low) - 1, (1 << low) + (sets >> low)]
    return np.ascontiguousarray(np.concatenate(halves, axis=1)), np.stack(lookup, axis=1)
