"""Pruned enumeration, for few items. It is the method for many classes, where LPs are weak."""

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._kernel import kernel
from rankagg_plugins._search.incumbent import CLOSE, Incumbent
from rankagg_plugins._search.tables import Tables

ALWAYS_ENUMERATED = 10
"""Up to this many items, enumeration is the quickest proof even where it prunes badly."""
ENUMERATION_TRIAL = 3e8
"""The work that it gets on more items, before another method takes over."""

_PAUSED, _FOUND, _EXHAUSTED = range(3)
_MOST_CELLS = 2.5e7
_WORK_PER_CALL = 5e7


def can_enumerate(items: int, columns: int) -> bool:
    """Whether a table over all subsets of the items is small enough."""
    return items < 30 and 2**items * (columns + 2) <= _MOST_CELLS


class Enumeration:
    """Builds orders from the top, and drops a prefix once some class must pay too much.

    Class k pays the least of the table's columns `starts[k]:starts[k + 1]`. Where each has just
    one, two more columns prune far harder: the α-weighted cost and the total.
    """

    def __init__(
        self,
        tables: Tables,
        best: Incumbent,
        *,
        alpha: Floats | None = None,
        starts: Ints | None = None,
    ) -> None:
        extra, numbering = np.zeros((tables.classes, 2)), best.order
        if starts is None:
            starts = np.arange(tables.classes + 1)
            extra[:, 0], extra[:, 1] = 0 if alpha is None else alpha, 1
        self._best, self._state = best, _PAUSED
        entries = tables.entries[numbering] * tables.scale
        if tables.pairs:
            entries = np.maximum(entries[:, numbering], 0)
        entries = np.concatenate([entries, entries @ extra], axis=2)
        base = tables.base * tables.scale
        self._tables, self._starts, self._numbering = tables, starts, numbering
        self._parts, self._lookup = _split_steps(entries, tables.pairs)
        self._rest = _cheapest_endings(self._parts, self._lookup)
        self._paid = np.empty((tables.items + 1, tables.classes + 2))
        self._paid[0] = np.append(base, base @ extra)
        self._prefix = np.full(tables.items, -1)

    def run(self, context: Context, work: float) -> bool:
        """Go on for this much work, and say whether every order is now accounted for."""
        best = self._best
        while self._state != _EXHAUSTED and work > 0 and not context.should_stop():
            better = -np.inf if best.proven else self._tables.lattice.caps(best.to_beat).max()
            total = best.costs.sum() * (1 - CLOSE) if best.cutoff == np.inf else -np.inf
            self._state, done = _search(
                self._parts, self._lookup, self._rest, self._starts, self._paid, self._prefix,
                better * (1 + CLOSE), best.to_beat * (1 + CLOSE), total, min(work, _WORK_PER_CALL),
            )  # fmt: skip
            work -= done
            if self._state == _FOUND:
                best.offer(self._numbering[self._prefix])
                if best.gap and best.good_enough:
                    break
            elif self._state == _EXHAUSTED:
                best.raise_bound(best.to_beat)
        return self._state == _EXHAUSTED


def _split_steps(entries: Floats, pairs: bool) -> tuple[Floats, Ints]:
    """Putting item i first among the set S costs `parts[i, lookup[S, 0]] + parts[i, lookup[S, 1]]`.

    For pairs the two parts are sums over the low and the high bits of S. For positions the cost
    depends on the size of S alone, and the second part is zero.
    """
    n, _, columns = entries.shape
    sets = np.arange(1 << n)
    if not pairs:
        parts = np.concatenate([entries, np.zeros((n, 1, columns))], axis=1)
        lookup = [n - np.bitwise_count(sets).astype(np.int64), np.full(len(sets), n)]
        return parts, np.stack(lookup, axis=1)
    halves, low = [], n // 2
    for members in (range(low), range(low, n)):
        sums = np.zeros((n, 1, columns))
        for member in members:
            sums = np.concatenate([sums, sums + entries[:, member : member + 1]], axis=1)
        halves.append(sums)
    lookup = [sets % (1 << low), (1 << low) + (sets >> low)]
    return np.ascontiguousarray(np.concatenate(halves, axis=1)), np.stack(lookup, axis=1)


@kernel
def _cheapest_endings(parts: Floats, lookup: Ints) -> Floats:
    """2ⁿ × columns: the least that each column alone can pay for a set of items placed last."""
    n, _, columns = parts.shape
    rest = np.zeros((len(lookup), columns))
    for members in range(1, len(lookup)):
        low, high = lookup[members, 0], lookup[members, 1]
        for c in range(columns):
            rest[members, c] = np.inf
        for item in range(n):
            if members >> item & 1:
                others = members ^ 1 << item
                for c in range(columns):
                    cost = parts[item, low, c] + parts[item, high, c] + rest[others, c]
                    rest[members, c] = min(rest[members, c], cost)
    return rest


@kernel
def _search(
    parts: Floats,
    lookup: Ints,
    rest: Floats,
    starts: Ints,
    paid: Floats,
    prefix: Ints,
    better: float,
    equal: float,
    total: float,
    work: float,
) -> tuple[int, float]:
    """Go on from `prefix` (n, padded with −1), whose costs by depth are in `paid`, to the next
    order with a worst cost of at most `better`, or at most `equal` with a total below `total`."""
    n, _, columns = parts.shape
    depth, members, done = 0, (1 << n) - 1, 0.0
    while depth + 1 < n and prefix[depth + 1] >= 0:
        members ^= 1 << prefix[depth]
        depth += 1
    while depth >= 0:
        item = prefix[depth] + 1
        while item < n and not members >> item & 1:
            item += 1
        if item == n:
            prefix[depth] = -1
            depth -= 1
            members |= 1 << prefix[depth] if depth >= 0 else 0
            continue
        prefix[depth], others = item, members ^ 1 << item
        low, high = lookup[members, 0], lookup[members, 1]
        for c in range(columns - 2, columns):
            paid[depth + 1, c] = paid[depth, c] + parts[item, low, c] + parts[item, high, c]
        worst = paid[depth + 1, columns - 2] + rest[others, columns - 2]
        least_total = paid[depth + 1, columns - 1] + rest[others, columns - 1]
        limit = equal if least_total < total else better
        summed, k = 0.0, 0
        while k < len(starts) - 1 and worst <= limit:
            least = np.inf
            for c in range(starts[k], starts[k + 1]):
                paid[depth + 1, c] = paid[depth, c] + parts[item, low, c] + parts[item, high, c]
                least = min(least, paid[depth + 1, c] + rest[others, c])
            worst, summed, k = max(worst, least), summed + least, k + 1
        done += 20 + 2 * starts[k]
        if worst <= (limit if summed < total else better):
            if depth == n - 1:
                return _FOUND, done
            depth, members = depth + 1, others
        elif done >= work:
            return _PAUSED, done
    return _EXHAUSTED, done
