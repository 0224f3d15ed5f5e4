"""The loops behind the built-in distances.

Throughout, `positions` is R × n with NaN for ignored items, `counts` is R, and the candidate is
given by its `order` (n) and its `places` (n).
"""

import numpy as np

from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._kernel import kernel

BLOCK = 128


@kernel
def count_disagreements(order: Ints, places: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """For each row: the pairs ordered oppositely, and those that just one side ties.

    It walks the candidate's tie groups with a Fenwick tree over doubled positions: O(n log n).
    """
    rows, n = positions.shape
    opposed, half_tied = np.zeros(rows), np.zeros(rows)
    tree = np.empty(2 * n + 1, np.int32)
    earlier_at = np.empty(2 * n + 1, np.int32)
    group_at = np.zeros(2 * n + 1, np.int32)
    for r in range(rows):
        tree[:] = 0
        earlier_at[:] = 0
        earlier = start = against = halves = 0
        while start < n:
            end, size = start, 0
            while end < n and places[order[end]] == places[order[start]]:
                position = positions[r, order[end]]
                end += 1
                if not np.isnan(position):
                    key = int(2 * position)
                    halves += earlier_at[key] + size - group_at[key]
                    group_at[key] += 1
                    size += 1
                    against += earlier
                    while key > 0:
                        against -= tree[key]
                        key &= key - 1
            for i in range(start, end):
                position = positions[r, order[i]]
                if not np.isnan(position):
                    key = int(2 * position)
                    group_at[key] = 0
                    earlier_at[key] += 1
                    while key <= 2 * n:
                        tree[key] += 1
                        key += key & -key
            earlier += size
            start = end
        opposed[r], half_tied[r] = against, halves
    return opposed, half_tied


@kernel
def compare_all_pairs(order: Ints, places: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """The same as `count_disagreements` in O(n²), on a block of rows at once in vector units."""
    rows, n = positions.shape
    opposed, half_tied = np.zeros(rows), np.zeros(rows)
    block = np.zeros((n, BLOCK), np.float32)
    against, halves = np.empty(BLOCK, np.float32), np.empty(BLOCK, np.float32)
    one, zero = np.float32(1), np.float32(0)
    for first in range(0, rows, BLOCK):
        size = min(BLOCK, rows - first)
        for r in range(size):
            for i in range(n):
                block[i, r] = positions[first + r, order[i]]
        against[:], halves[:] = zero, zero
        for j in range(n):
            for i in range(j):
                if places[order[i]] == places[order[j]]:
                    for r in range(BLOCK):
                        halves[r] += one if abs(block[i, r] - block[j, r]) > 0 else zero
                else:
                    for r in range(BLOCK):
                        against[r] += one if block[i, r] > block[j, r] else zero
                        halves[r] += one if block[i, r] == block[j, r] else zero
        for r in range(size):
            opposed[first + r], half_tied[first + r] = against[r], halves[r]
    return opposed, half_tied


@kernel
def count_preferences(positions: Floats, counts: Floats) -> Floats:
    """n × n: `[a, b]` is the number of rankings that put b strictly before a."""
    rows, n = positions.shape
    table = np.zeros((n, n))
    for first in range(0, rows, 32):  # A block of rankings stays in cache for all of the table.
        for a in range(n):
            line = table[a]
            for r in range(first, min(first + 32, rows)):
                row, own, count = positions[r], positions[r, a], counts[r]
                for b in range(n):
                    line[b] += count if row[b] < own else 0.0
    return table


@kernel
def sum_displacements(order: Ints, places: Floats, positions: Floats) -> Floats:
    """For each row: the footrule, with the candidate renumbered on the items that the row ranks."""
    rows, n = positions.shape
    totals = np.zeros(rows)
    for r in range(rows):
        earlier = start = 0
        while start < n:
            end, size = start, 0
            while end < n and places[order[end]] == places[order[start]]:
                size += not np.isnan(positions[r, order[end]])
                end += 1
            for i in range(start, end):
                position = positions[r, order[i]]
                if not np.isnan(position):
                    totals[r] += abs(earlier + (size + 1) / 2 - position)
            earlier += size
            start = end
    return totals


@kernel
def tabulate_displacements(positions: Floats, counts: Floats) -> Floats:
    """n × n: `[a, p]` is the sum over complete rows of count × |p + 1 − position of a|."""
    rows, n = positions.shape
    table = np.zeros((n, n))
    # First the second differences along p: each half of a ranking bends the line at one place.
    at_first = np.zeros(n)
    total = 0.0
    for r in range(rows):
        total += counts[r]
        for a in range(n):
            position = positions[r, a]
            at_first[a] += counts[r] * (position - 1)
            table[a, int(position) - 1] += counts[r]
            table[a, int(position + 0.5) - 1] += counts[r]
    for a in range(n):
        value, slope = at_first[a], -total
        for p in range(n):
            slope += table[a, p]
            table[a, p] = value
            value += slope
    return table
