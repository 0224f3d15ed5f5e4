"""Quicksort's outer loop, with a stack in place of recursion."""

from collections.abc import Callable

import numpy as np

from rankagg_core import Ranking
from rankagg_plugins._arrays import Ints


def order_by_splitting(items: int, split: Callable[[Ints], list[Ints]]) -> Ranking:
    """Split every group of two or more items into smaller ones, best first, until none is left."""
    order: list[int] = []
    waiting = [np.arange(items)]
    while waiting:
        group = waiting.pop()
        if len(group) < 2:
            order += group.tolist()
        else:
            waiting += reversed(split(group))
    return Ranking.from_order(order)
