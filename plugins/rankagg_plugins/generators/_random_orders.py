"""What the built-in generators share: their size, and ties and top-k lists."""

from abc import abstractmethod

import attrs
import numpy as np
from attrs.validators import ge, le, optional

from rankagg_core import Generator, Profile
from rankagg_plugins._arrays import Ints

UNIT_INTERVAL = [ge(0.0), le(1.0)]


@attrs.frozen(kw_only=True)
class RandomOrders(Generator):
    """Draws strict orders of the items 1 … n, then coarsens them as the options ask."""

    items: int = attrs.field(default=10, validator=ge(1))
    classes: int = attrs.field(default=1, validator=ge(1))
    rankings: int = attrs.field(default=10, validator=ge(1))
    """How many each class has."""
    ties: float = attrs.field(default=0.0, validator=UNIT_INTERVAL)
    """The chance that an item is tied with the one just before it."""
    top: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """Keep this many items of each ranking, and tie the rest last."""

    @abstractmethod
    def class_orders(self, rng: np.random.Generator) -> Ints:
        """One class's orders, `rankings` × `items`."""

    def generate(self, rng: np.random.Generator) -> Profile:
        orders = np.concatenate([self.class_orders(rng) for _ in range(self.classes)])
        levels = np.cumsum(rng.random(orders.shape) >= self.ties, axis=1)
        if self.top is not None:
            levels[:, self.top :] = self.items + 1
        ranks = np.empty(orders.shape)
        np.put_along_axis(ranks, orders, levels, axis=1)
        return Profile.from_ranks(
            ranks,
            items=[str(item + 1) for item in range(self.items)],
            classes=np.repeat([f"class{k + 1}" for k in range(self.classes)], self.rankings),
        )
