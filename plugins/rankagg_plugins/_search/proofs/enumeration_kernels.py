"""The loops of pruned enumeration. Sets of items are bit masks.

Putting item i first among the set S costs `parts[i, lookup[S, 0]] + parts[i, lookup[S, 1]]` in
each of K columns: the classes' own, then the guides, and last the total. `rest` (2ⁿ × K) is the
least that each column alone can pay for a set of items placed last.
"""

from typing import NamedTuple

import numpy as np

from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._kernel import kernel

PAUSED, FOUND, EXHAUSTED = range(3)


class Steps(NamedTuple):
    """What each step of an order costs, and the least that its ending can."""

    parts: Floats
    lookup: Ints
    rest: Floats
    starts: Ints
    """Class k pays the least of the columns `starts[k]:starts[k + 1]`."""


class Wanted(NamedTuple):
    """A worst cost of at most `better`, or at most `equal` with a total below `total`."""

    better: float
    equal: float
    total: float


@kernel
def fill_endings(parts: Floats, lookup: Ints, rest: Floats, first: int, end: int) -> None:
    """Fill `rest[first:end]` from the sets before them."""
    n, _, columns = parts.shape
    least = np.empty(columns)
    for members in range(first, end):
        low, high = lookup[members, 0], lookup[members, 1]
        least[:] = np.inf
        for item in range(n):
            if members >> item & 1:
                others = members ^ 1 << item
                for c in range(columns):
                    cost = parts[item, low, c] + parts[item, high, c] + rest[others, c]
                    least[c] = cost if cost < least[c] else least[c]
        for c in range(columns):
            rest[members, c] = least[c]


@kernel
def search(
    steps: Steps, paid: Floats, prefix: Ints, share: int, wanted: Wanted, work: float
) -> int:
    """Go on from `prefix` (n, padded with −1), whose costs by depth are in `paid`, to the next
    order that is wanted. It takes only its `share` (0 or 1) of the prefixes of a few items."""
    (parts, lookup, rest, starts), (better, equal, total) = steps, wanted
    n, last = len(parts), parts.shape[2] - 1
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
        if depth == min(n // 2, 3) and (prefix[: depth + 1].sum() + share) % 2:
            continue
        low, high = lookup[members, 0], lookup[members, 1]
        paid[depth + 1, last] = paid[depth, last] + parts[item, low, last] + parts[item, high, last]
        limit = equal if paid[depth + 1, last] + rest[others, last] < total else better
        worst, summed, c = 0.0, 0.0, starts[-1]
        while c < last and worst <= limit:
            paid[depth + 1, c] = paid[depth, c] + parts[item, low, c] + parts[item, high, c]
            worst, c = max(worst, paid[depth + 1, c] + rest[others, c]), c + 1
        done, k = done + 25 + 2 * (c - starts[-1]), 0
        while k < len(starts) - 1 and worst <= limit:
            least = np.inf
            for c in range(starts[k], starts[k + 1]):
                paid[depth + 1, c] = paid[depth, c] + parts[item, low, c] + parts[item, high, c]
                least = min(least, paid[depth + 1, c] + rest[others, c])
            worst, summed, k = max(worst, least), summed + least, k + 1
        done += 3 * starts[k]
        if worst <= (limit if summed < total else better):
            if depth == n - 1:
                return FOUND
            depth, members = depth + 1, others
        elif done >= work:
            return PAUSED
    return EXHAUSTED
