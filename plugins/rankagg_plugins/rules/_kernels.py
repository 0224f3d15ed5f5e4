"""The loops behind margins, Schulze and ranked pairs."""

import numpy as np

from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._kernel import kernel


@kernel
def add_preferences(against: Floats, items: Ints, positions: Floats, weights: Floats) -> None:
    """Add to `against[a, b]` (n × n) the weight of each ranking (R × m) that puts b before a."""
    rows, m = positions.shape
    for r in range(rows):
        for i in range(m):
            for j in range(m):
                if positions[r, j] < positions[r, i]:
                    against[items[r, i], items[r, j]] += weights[r]


@kernel
def widen_paths(strength: Floats, start: int, stop: int) -> None:
    """Floyd–Warshall for widest paths, in place, through the items `start:stop`; n × n.

    Their own rows are finished first. These then stay in cache for one pass over all the rows.
    """
    for via in range(start, stop):
        for a in range(start, stop):
            _widen(strength[a], strength[a, via], strength[via])
    for a in range(len(strength)):
        for via in range(start, stop):
            _widen(strength[a], strength[a, via], strength[via])


@kernel
def _widen(line: Floats, first_leg: float, onward: Floats) -> None:
    if first_leg > 0:
        for b in range(len(line)):
            line[b] = max(line[b], min(first_leg, onward[b]))


@kernel
def lock_pairs(winners: Ints, losers: Ints, below: Array, above: Array) -> None:
    """Lock each winner before its loser, unless the pair is settled already.

    `below` and `above` are n × ⌈n / 8⌉ bytes. Bit b of `below[a]`, and bit a of `above[b]`, say
    that a is b or is locked before it. Both stay transitive, so a cycle is one look-up.
    """
    for i in range(len(winners)):
        a, b = winners[i], losers[i]
        if not (below[a, b >> 3] | above[a, b >> 3]) >> (b & 7) & 1:
            newly_above, newly_below = above[a] & ~above[b], below[b] & ~below[a]
            _extend(below, newly_above, newly_below)
            _extend(above, newly_below, newly_above)


@kernel
def _extend(sets: Array, members: Array, addition: Array) -> None:
    """Add the bits of `addition` to each row of `sets` that has its bit in `members`."""
    for byte in np.flatnonzero(members):
        for bit in range(8):
            if members[byte] >> bit & 1:
                line = sets[8 * byte + bit]
                for i in range(len(line)):
                    line[i] |= addition[i]
