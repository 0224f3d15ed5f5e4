"""The impartial culture."""

import attrs
import numpy as np

from rankagg_plugins._arrays import Ints
from rankagg_plugins.generators._random_orders import RandomOrders


@attrs.frozen(kw_only=True)
class Uniform(RandomOrders):
    """Every order is equally likely."""

    name = "uniform"

    def class_orders(self, rng: np.random.Generator) -> Ints:
        return rng.permuted(np.tile(np.arange(self.items), (self.rankings, 1)), axis=1)
