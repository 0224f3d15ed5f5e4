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
    if profile.is_sparse:  # Hardly any pair is in all of its rows.
        return order
    order = order.copy()
    held = rules.held(order) if rules else order[:0].copy()
    while _swap_reversed(profile.positions, keys, rules.arrays if rules else None, held, order):
        pass
    return order


@kernel
def _swap_reversed(
    positions: Floats, keys: Ints, rules: RuleArrays | None, held: Ints, order: Ints
) -> bool:
    """One pass over the pairs of an order (n), against R × n positions. Says whether any moved."""
    ranked, swapped = np.empty_like(order), False
    for place in range(len(order)):
        ranked[place] = keys[order[place]]
    least = ranked.copy()  # From each place on. A swap only raises what stands lower.
    for place in range(len(order) - 2, -1, -1):
        least[place] = min(least[place], least[place + 1])
    for high in range(len(order)):
        for low in range(high + 1, len(order)):
            if least[low] >= ranked[high]:
                break
            if ranked[low] >= ranked[high]:
                continue
            a, b, row = order[high], order[low], 0
            while row < len(positions) and positions[row, b] < positions[row, a]:
                row += 1
            if row == len(positions) and (rules is None or may_swap(rules, held, order, high, low)):
                order[high], order[low], swapped = b, a, True
                ranked[high], ranked[low] = ranked[low], ranked[high]
                if rules is not None:
                    recount(rules, held, order, high, low)
    return swapped
