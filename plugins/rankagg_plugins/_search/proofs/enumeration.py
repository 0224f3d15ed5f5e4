"""Pruned enumeration, for few items. It is the method for many classes, where LPs are weak."""

from functools import partial

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.costs.incumbent import CLOSE, Incumbent
from rankagg_plugins._search.costs.tables import Tables
from rankagg_plugins._search.proofs import enumeration_kernels as kernels
from rankagg_plugins._threads import side_by_side

ALWAYS_ENUMERATED = 10
"""Up to this many items, enumeration is the quickest proof even where it prunes badly."""

# The table of subsets stays under 300 MB, and is filled in parts short enough to hear Ctrl-C.
_MOST_CELLS, _CELLS_PER_CALL = 3.4e7, 1e6
# Turns start short, as a find by one thread helps the other, and grow while there is none.
_FIRST_TURN, _LONGEST_TURN = 1e6, 3e7
# Keeps the two threads' prefixes out of each other's cache lines.
_PADDING = 16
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
        self._rest, self._filled = np.zeros((len(self._lookup), entries.shape[2])), 0
        # Two searches share the orders between them, each with a prefix and its costs by depth.
        self._paid = np.empty((2, tables.items + 1, entries.shape[2]))
        base = tables.base * tables.scale
        self._paid[:, 0] = np.append(base, base @ extra)
        self._prefixes = np.full((2, _PADDING + tables.items), -1)[:, : tables.items]
        self._states = [kernels.PAUSED] * 2

    def run(self, context: Context, work: float) -> bool:
        """Go on for this much work, and say whether every order is now accounted for."""
        best, turn = self._best, _FIRST_TURN
        self._fill(context)
        while self._states != [kernels.EXHAUSTED] * 2:
            if work <= 0 or (best.good_enough and not best.proven) or context.should_stop():
                return False
            better = -np.inf if best.proven else self._tables.lattice.caps(best.to_beat).max()
            total = best.costs.sum() * (1 - CLOSE) if best.cutoff == np.inf else -np.inf
            search = partial(self._search, better * (1 + CLOSE), total, turn)
            self._states[:] = side_by_side(partial(search, 0), partial(search, 1), turn)
            for state, prefix in zip(self._states, self._prefixes, strict=True):
                if state == kernels.FOUND:
                    best.offer(self._numbering[prefix])
            if kernels.FOUND not in self._states:
                work, turn = work - turn, min(2 * turn, _LONGEST_TURN)
        best.raise_bound(best.to_beat)
        return True

    def _fill(self, context: Context) -> None:
        """Sets with the last item need the same sets without it, so they are a block behind."""
        half, block = len(self._rest) // 2, 1 + int(_CELLS_PER_CALL / self._rest.shape[1])
        fill = partial(kernels.fill_endings, self._parts, self._lookup, self._rest)
        while self._filled < half + block and not context.should_stop():
            first, self._filled = self._filled, self._filled + block
            side_by_side(
                partial(fill, max(first, 1), min(first + block, half)),
                partial(fill, half + max(first - block, 0), half + min(first, half)),
                self._rest.size,
            )

    def _search(self, better: float, total: float, work: float, share: int) -> int:
        if self._states[share] == kernels.EXHAUSTED:
            return kernels.EXHAUSTED
        steps = kernels.Steps(self._parts, self._lookup, self._rest, self._starts)
        wanted = kernels.Wanted(float(better), self._best.to_beat * (1 + CLOSE), float(total))
        return kernels.search(steps, self._paid[share], self._prefixes[share], share, wanted, work)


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
