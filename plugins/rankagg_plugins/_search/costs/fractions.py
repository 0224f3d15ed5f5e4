"""Relaxed solutions: n × n shares of "a before b", or n positions."""

import attrs
import numpy as np

from rankagg_core import Solution
from rankagg_plugins._arrays import Floats, Ints


def fractions_of(order: Ints, pairs: bool) -> Floats:
    """An order as a relaxed solution, for when there was no time to find one."""
    positions = np.argsort(order).astype(np.float64) + 1
    return np.less.outer(positions, positions).astype(np.float64) if pairs else positions


def with_fractions(solution: Solution, fractions: Floats) -> Solution:
    """Fill in `pairs` or `positions`, whichever these are."""
    if fractions.ndim == 2:
        return attrs.evolve(solution, pairs=fractions)
    return attrs.evolve(solution, positions=fractions)
