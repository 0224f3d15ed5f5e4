"""Puts right the pairs that every voter orders one way, and the answer the other.

Swapping such a pair raises no Kendall or footrule distance, wherever the two stand.
"""

import numpy as np

from rankagg_core import Profile
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._kernel import kernel
from rankagg_plugins._search.costs.rules import RuleArrays, Rules
from rankagg_plugins._search.local.rule_kernels import may_swap, recount


def without_reversals(profile: Profile, rules: Rules | None, order: Ints, keys: Ints) -> Ints:
    """`keys` are the items' places by mean position, which every unanimous pair agrees with."""
    (positions, columns), order = _of_common_items(profile), order.copy()
    if positions.shape[1] < 2:
        return order
    held = rules.held(order) if rules else order[:0].copy()
    while _swap_reversed(positions, columns, keys, rules.arrays if rules else None, held, order):
        pass
    return order


def _of_common_items(profile: Profile) -> tuple[Floats, Ints]:
    """R × m positions that include the items which all rows rank, and each item's column or −1."""
    n = len(profile.items)
    if not profile.is_sparse:
        return profile.positions, np.arange(n)
    uses, columns = np.zeros(n, np.int64), np.full(n, -1)
    for _, items, places in profile.blocks():
        np.add.at(uses, items[~np.isnan(places)], 1)
    common = np.flatnonzero(uses == len(profile.counts))
    positions, columns[common] = np.empty((len(profile.counts), len(common))), range(len(common))
    for rows, items, places in profile.blocks() if len(common) else ():
        r, j = np.nonzero((columns[items] >= 0) & ~np.isnan(places))
        positions[rows[r], columns[items[r, j]]] = places[r, j]
    positions.flags.writeable = False  # As a profile's are, which spares compiling twice.
    return positions, columns


@kernel
def _swap_reversed(
    positions: Floats, columns: Ints, keys: Ints, rules: RuleArrays | None, held: Ints, order: Ints
) -> bool:
    """One pass over the pairs of an order (n), against R × m positions. Says whether any moved."""
    ranked, swapped = np.empty_like(order), False
    for place in range(len(order)):
        ranked[place] = keys[order[place]]
    least = ranked.copy()  # From each place on. A swap only raises what stands lower.
    for place in range(len(order) - 2, -1, -1):
        least[place] = min(least[place], least[place + 1])
    for high in range(len(order)):
        for low in range(high + 1, len(order)):
            if least[low] >= ranked[high] or columns[order[high]] < 0:
                break
            if ranked[low] >= ranked[high] or columns[order[low]] < 0:
                continue
            a, b, row = order[high], order[low], 0
            while row < len(positions) and positions[row, columns[b]] < positions[row, columns[a]]:
                row += 1
            if row == len(positions) and (rules is None or may_swap(rules, held, order, high, low)):
                order[high], order[low], swapped = b, a, True
                ranked[high], ranked[low] = ranked[low], ranked[high]
                if rules is not None:
                    recount(rules, held, order, high, low)
    return swapped
