"""The numbers that a model is built from."""

from typing import Literal

import attrs
import numpy as np

from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._search.costs.lattice import Lattice


@attrs.frozen(eq=False)
class ModelData:
    """Class k's cost is `scale[k] × (base[k] + what it pays for each variable x)`.

    It pays `slope × x` for a positive slope, and `−slope × (1 − x)` for a negative one. So no
    payment is negative, and no sum loses digits to cancellation.
    """

    kind: Literal["pairs", "assignment", "l1"]
    start: Ints
    start_cost: float
    slopes: Array
    base: Floats
    scale: Floats
    lattice: Lattice
    anchors: Floats | None = None
    """For l1: the item and the position that each variable measures the distance between."""

    def costs(self, x: Floats) -> Floats:
        """What the values of the variables cost each class."""
        paid = np.maximum(self.slopes, 0) @ x + np.maximum(-self.slopes, 0) @ (1 - x)
        costs: Floats = self.scale * (self.base + paid)
        return costs
