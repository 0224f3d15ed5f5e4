"""Whether a move keeps to the rules. `held` (Q) counts each quota's items in its places."""

from rankagg_plugins._arrays import Ints
from rankagg_plugins._kernel import inlined, kernel
from rankagg_plugins._search.costs.rules import RuleArrays


@inlined
def bars_passing(rules: RuleArrays, item: int, other: int) -> bool:
    """Whether the two must stay in the order that they have."""
    a, b = rules.slots[item], rules.slots[other]
    return bool(rules.precedes[a, b] or rules.precedes[b, a])


@kernel
def may_insert(rules: RuleArrays, held: Ints, order: Ints, source: int, target: int) -> bool:
    """Whether the quotas allow it. One item at most crosses each end of a quota's places."""
    for q in range(len(held)):
        members, count = rules.members[q], held[q]
        for side in range(2):
            cut, sign = rules.limits[q, side], 2 * side - 1
            if source < cut <= target:
                count += sign * (members[order[cut]] - members[order[source]])
            elif target < cut <= source:
                count += sign * (members[order[source]] - members[order[cut - 1]])
        if not rules.limits[q, 2] <= count <= rules.limits[q, 3]:
            return False
    return True


@kernel
def free_range(
    rules: RuleArrays, held: Ints, order: Ints, source: int, low: int, high: int
) -> tuple[int, int]:
    """Narrow the places `low:high` to a stretch in which an item may be inserted anywhere."""
    for q in range(len(held)):
        for cut in rules.limits[q, :2]:
            if source < cut < high and not may_insert(rules, held, order, source, cut):
                high = cut
            elif low < cut <= source and not may_insert(rules, held, order, source, cut - 1):
                low = cut
    if rules.slots[order[source]]:
        for place in range(low, high):
            if bars_passing(rules, order[source], order[place]):
                if place > source:
                    return low, place
                low = place + 1
    return low, high


@kernel
def may_swap(rules: RuleArrays, held: Ints, order: Ints, one: int, other: int) -> bool:
    """Whether the rules allow the items in two places to trade them."""
    high, low = min(one, other), max(one, other)
    a, b = order[high], order[low]
    for q in range(len(held)):
        first, end = rules.limits[q, 0], rules.limits[q, 1]
        inward = int(first <= low < end) - int(first <= high < end)
        count = held[q] + inward * (rules.members[q, a] - rules.members[q, b])
        if not rules.limits[q, 2] <= count <= rules.limits[q, 3]:
            return False
    if rules.slots[a] or rules.slots[b]:
        for place in range(high, low):
            if bars_passing(rules, a, order[place + 1]) or bars_passing(rules, b, order[place]):
                return False
    return True


@kernel
def recount(rules: RuleArrays, held: Ints, order: Ints, one: int, other: int) -> None:
    """Bring `held` up to date after a move between two places."""
    high, low = min(one, other), max(one, other)
    for q in range(len(held)):
        first, end = rules.limits[q, 0], rules.limits[q, 1]
        if high < first <= low or high < end <= low:
            held[q] = 0
            for place in range(first, end):
                held[q] += rules.members[q, order[place]]
