"""The places that each item was seen in, with an order to show for each end."""

import numpy as np

from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.costs.tables import Tables
from rankagg_plugins._search.local.neighbours import level_moves, moved

UP, DOWN = 0, 1
# Moves of one item are tried this far past the last distance that some item could go.
_PATIENCE = 4


class Seen:
    def __init__(self, order: Ints) -> None:
        places = np.argsort(order)
        self.ends = np.c_[places, places]
        """n × 2: each item's highest and lowest place, from 0."""
        self.witnesses = np.empty((len(order), 2), dtype=object)
        self.witnesses.fill(order)

    def add(self, order: Ints) -> bool:
        """Take in an order, and say whether it widened a range."""
        places = np.empty(len(order), np.int64)
        places[order] = np.arange(len(order))
        wider = np.c_[places < self.ends[:, UP], places > self.ends[:, DOWN]]
        kept = np.empty(1, dtype=object)
        kept[0] = order.astype(np.min_scalar_type(len(order)))
        self.ends, self.witnesses[wider] = np.where(wider, places[:, None], self.ends), kept
        return bool(wider.any())

    def add_many(self, orders: Ints) -> None:
        places = np.argsort(orders, axis=1)
        up, down = places.min(axis=0) < self.ends[:, UP], places.max(axis=0) > self.ends[:, DOWN]
        for index in np.union1d(places.argmin(axis=0)[up], places.argmax(axis=0)[down]):
            self.add(orders[index])

    def add_around(self, tables: Tables, order: Ints, caps: Floats) -> None:
        """Take in an order, and each item's longest moves from it that stay under the caps."""
        self.add(order)
        for places, distance in reversed(
            list(level_moves(tables, order, caps, _PATIENCE, len(order)))
        ):
            ends, targets = self.ends[order[places], int(distance > 0)], places + distance
            for place in places[(targets - ends) * distance > 0].tolist():
                if (after := moved(tables, order, place, place + distance)) is not None:
                    self.add(after)

    def witness(self, item: int, side: int) -> Ints:
        order: Ints = self.witnesses[item, side].astype(np.int64)
        return order

    def orders(self) -> list[Ints]:
        """The witnesses, each once."""
        return list({id(order): order for order in self.witnesses.flat}.values())
