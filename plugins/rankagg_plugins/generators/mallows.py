"""The Mallows model: an order's chance is proportional to φ^(Kendall distance to a centre)."""

import attrs
import numpy as np
from attrs.validators import ge

from rankagg_plugins._arrays import Ints
from rankagg_plugins.generators._random_orders import UNIT_INTERVAL, RandomOrders


@attrs.frozen(kw_only=True)
class Mallows(RandomOrders):
    """Noisy copies of the order 1, 2, …, n: phi is 0 for exact copies, 1 for uniform."""

    name = "mallows"

    phi: float = attrs.field(default=0.7, validator=UNIT_INTERVAL)

    def class_orders(self, rng: np.random.Generator) -> Ints:
        return _sample(np.arange(self.items), self.phi, self.rankings, rng)


@attrs.frozen(kw_only=True)
class TwoLevelMallows(RandomOrders):
    """The paper's model: class centres are Mallows with phi1, their rankings with phi2."""

    name = "two-level-mallows"

    classes: int = attrs.field(default=3, validator=ge(1))
    phi1: float = attrs.field(default=0.7, validator=UNIT_INTERVAL)
    phi2: float = attrs.field(default=0.7, validator=UNIT_INTERVAL)

    def class_orders(self, rng: np.random.Generator) -> Ints:
        [centre] = _sample(np.arange(self.items), self.phi1, 1, rng)
        return _sample(centre, self.phi2, self.rankings, rng)


def _sample(centre: Ints, phi: float, count: int, rng: np.random.Generator) -> Ints:
    """Draw orders exactly, best item first.

    Each step skips some of the centre's remaining items and takes the next. The skips add up to
    the Kendall distance, so they are independent, and skipping s has a chance proportional to φ^s.
    """
    # The inverse of each step's distribution function; all steps share its partial sums.
    cumulative = np.cumsum(phi ** np.arange(len(centre)))
    skips = np.searchsorted(cumulative, rng.random((count, len(centre))) * cumulative[::-1])
    items = centre.tolist()
    return np.array([list(map(items.copy().pop, row)) for row in skips.tolist()])
