"""Class costs without tables, for distances that count reversed pairs or displaced items."""

from typing import NamedTuple

import numpy as np

from rankagg_core import PairDistance, PluginError, PositionDistance, Problem, Ranking, Terms
from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._kernel import kernel
from rankagg_plugins._search.costs.links import Links, links_of, shares_for


class RowCosts(NamedTuple):
    """Each of C classes pays its `base`, and `prices[r]` for each fault of an order in its row r.

    For `pairs`, a fault is a pair that the row has strictly the other way round. Otherwise it is a
    step between an item's position in the row and its place among the items that the row ranks.
    """

    pairs: bool
    positions: Array
    """R × n in float32, with NaN for ignored items."""
    owners: Ints
    """R: the class of each row."""
    prices: Floats
    base: Floats
    links: Links
    """The columns whose largest is the objective."""

    @property
    def blur(self) -> Floats:
        """For each column, the rounding error where its offset cancels its costs."""
        return 1e-13 * np.abs(self.links.offsets)

    def under(self, alpha: Floats) -> tuple[Floats, float]:
        """`α · columns`, as a price for each row's faults and a constant."""
        shares = shares_for(self.links, alpha)
        constant = shares @ self.base + alpha @ (self.links.offsets - self.blur)
        return shares[self.owners] * self.prices, float(constant)


def has_row_costs(problem: Problem) -> bool:
    """Whether the distance declares this structure."""
    distance = problem.distance
    return isinstance(distance, PairDistance | PositionDistance) and bool(distance.unit_cost)


def row_costs_of(problem: Problem, terms: Terms | None = None, stride: int = 1) -> RowCosts:
    """Each class's mean distance in this form. The declaration is tested on the way.

    With a `stride`, only one row in that many is paid for, so the costs serve only for a bound.
    """
    whole, distance = problem.profile, problem.distance
    if stride > 1:
        problem = Problem(whole.take(np.arange(0, len(whole.counts), stride)), distance)
    profile, classes = problem.profile, len(whole.weights)
    assert isinstance(distance, PairDistance | PositionDistance)
    pairs, unit = isinstance(distance, PairDistance), distance.unit_cost or 0.0
    positions, owners = (
        profile.positions.astype(np.float32, "C"),
        whole.row_classes[::stride].copy(),
    )
    n = len(profile.items)
    constants, again = (
        problem.distances(Ranking.from_order(order)) - unit * _faults(pairs, positions, order)
        for order in (np.arange(n), np.random.default_rng(0).permutation(n)[::-1].copy())
    )
    rounding = 1e-12 * unit * n**2
    if not np.abs(constants - again).max() < rounding:
        fault = "reversed pair" if pairs else "step that an item is displaced"
        raise PluginError(
            f"The distance {distance} sets unit_cost = {unit}, but on this data it is not a "
            f"constant plus that much for each {fault}. Remove that line."
        )
    shares = profile.counts * (whole.weights / whole.sizes)[owners]
    constants[np.abs(constants) <= rounding] = 0
    base = np.bincount(owners, shares * constants, classes).astype(np.float64)
    links = links_of(terms, np.sign(np.bincount(owners, shares, classes)))
    return RowCosts(pairs, positions, owners, shares * unit, base, links)


def class_costs(rows: RowCosts, order: Ints) -> Floats:
    """What an order costs each class."""
    faults = _faults(rows.pairs, rows.positions, order)
    return rows.base + np.bincount(rows.owners, rows.prices * faults)


def displacements(positions: Array, order: Ints) -> Array:
    """R × n, by place in the order: how much later it has each item than the row, or NaN."""
    placed = positions.take(order, axis=1)
    later: Array = np.cumsum(~np.isnan(placed), axis=1, dtype=np.float32) - placed
    return later


def _faults(pairs: bool, positions: Array, order: Ints) -> Floats:
    if pairs:
        return _count_reversed(positions, order)
    steps: Floats = np.nansum(np.abs(displacements(positions, order)), axis=1, dtype=np.float64)
    return steps


@kernel
def _count_reversed(positions: Array, order: Ints) -> Floats:
    """The pairs that an order (n) reverses in each row (R × n), by a Fenwick tree."""
    rows, n = positions.shape
    counts, tree = np.zeros(rows), np.empty(n + 1, np.int32)
    for r in range(rows):
        tree[:] = 0
        count = 0
        for item in order[::-1]:
            if not np.isnan(positions[r, item]):
                # Tie groups stand at least 1 apart, so whole parts tell them apart.
                node = int(positions[r, item]) - 1
                while node > 0:
                    count += tree[node]
                    node &= node - 1
                node = int(positions[r, item])
                while node <= n:
                    tree[node] += 1
                    node += node & -node
        counts[r] = count
    return counts
