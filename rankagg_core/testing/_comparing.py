"""Compares numbers up to rounding, and values by their content."""

import math
from typing import cast

import attrs
import numpy as np

from rankagg_core._interfaces.component import Component

_RELATIVE, _ABSOLUTE = 1e-7, 1e-10


def close(first: float, second: float) -> bool:
    """Whether two numbers differ by rounding alone. NaN is close to nothing."""
    return math.isclose(first, second, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)


def exceeds(value: float, limit: float) -> bool:
    """Whether `value` is above `limit` by more than rounding."""
    return value > limit and not close(value, limit)


def snapshot(value: object) -> object:
    """A copy of a value's content that `==` can compare. A component may keep its own state."""
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, Component):
        return str(value)
    if attrs.has(type(value)):
        return list(map(snapshot, attrs.astuple(cast("attrs.AttrsInstance", value), recurse=False)))
    return value
