"""The numbers that a model is built from."""

from typing import Literal

import attrs

from rankagg_plugins._arrays import Array, Floats, Ints

OBJECTIVE_AT_START = 1000.0
"""The model's objective q is scaled so that the start order has this value."""


@attrs.frozen(eq=False)
class ModelData:
    """Class k's row is `constants[k] + slopes[k] · variables ≤ per_q[k] × q`, in its own units."""

    kind: Literal["pairs", "assignment", "l1"]
    start: Ints
    unit: float
    """The cost that one unit of q stands for."""
    slopes: Array
    constants: Floats
    per_q: Floats
    anchors: Floats | None = None
    """For l1: the item and the position that each variable measures the distance between."""
