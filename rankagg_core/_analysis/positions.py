"""Where the classes put each item, and which items they disagree on."""

from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from rankagg_core._analysis.answer import Answer
from rankagg_core._model.ranking import Floats, Ints
from rankagg_core._model.storage import Block

_MOST_CONTESTED = 10
_NO_SPREAD = 1e-9


class Entries(NamedTuple):
    """Who puts which item where, and with how much say. A table might not fit in memory."""

    sides: Ints
    items: Ints
    places: Floats
    say: Floats


@attrs.frozen(eq=False)
class Positions:
    """The input's positions, on the same scale as the answer's."""

    answer: Answer

    def of_classes(self, classes: Ints) -> Floats:
        """classes × n: the mean over those rankings of a class that place the item, or NaN."""
        profile, own = self.answer.profile, self._by_class
        rows = np.full(len(profile.class_names), -1)
        rows[classes] = np.arange(len(classes))
        kept, table = rows[own.sides] >= 0, np.full((len(classes), len(profile.items)), np.nan)
        table[rows[own.sides[kept]], own.items[kept]] = own.places[kept]
        return table

    def of_item(self, item: int) -> Entries:
        """Where each side puts one item."""
        kept = self._sides.items == item
        return Entries(*(column[kept] for column in self._sides))

    @cached_property
    def spread(self) -> Floats:
        """Each item's standard deviation of position over the sides."""
        (_, items, places, say), n = self._sides, len(self.answer.ranking)
        total = np.maximum(np.bincount(items, say, n), np.finfo(float).tiny)
        centre = np.bincount(items, say * places, n) / total
        return np.asarray(
            np.sqrt(np.bincount(items, say * (places - centre[items]) ** 2, n) / total)
        )

    @property
    def contested(self) -> Ints:
        """The items of widest spread, widest first, and none on which all sides agree."""
        widest = np.argsort(-self.spread, kind="stable")[:_MOST_CONTESTED]
        return widest[self.spread[widest] > _NO_SPREAD]

    def extremes(self, item: int) -> list[tuple[float, list[str]]]:
        """The item's best and worst position, each with the classes that give it, if several."""
        names, own = self.answer.profile.class_names, self.of_item(item)
        return [
            (place, [names[k] for k in own.sides[np.isclose(own.places, place)] if len(names) > 1])
            for place in (own.places.min(), own.places.max())
        ]

    @property
    def _sides(self) -> Entries:
        """The parties to a dispute: the classes, or the rankings of the only class."""
        return self._by_class if len(self.answer.profile.class_names) > 1 else self._by_row

    @cached_property
    def _by_row(self) -> Entries:
        parts = [self._entries(block) for block in self.answer.profile.blocks()]
        return Entries(*map(np.concatenate, zip(*parts, strict=True)))

    def _entries(self, block: Block) -> Entries:
        """A ranking that ignores items rearranges the places that the others have.

        Its own positions, from 1 to its length, would look like dissent even where it agrees.
        """
        ranked, profile = ~np.isnan(block.positions), self.answer.profile
        lines, places = np.nonzero(ranked)[0], block.positions[ranked]
        if not profile.is_complete:
            ours = np.sort(np.where(ranked, self.answer.ranking.positions[block.items], np.nan))
            above, below = (whole(places).astype(np.int64) - 1 for whole in (np.floor, np.ceil))
            places = (ours[lines, above] + ours[lines, below]) / 2
        rows = block.rows[lines]
        return Entries(rows, block.items[ranked], places, profile.counts[rows])

    @cached_property
    def _by_class(self) -> Entries:
        profile, (rows, items, places, counts) = self.answer.profile, self._by_row
        n = len(profile.items)
        cells = profile.row_classes[rows] * n + items
        if len(profile.class_names) * n <= len(cells):  # This spares a sort.
            keys = np.arange(len(profile.class_names) * n)
        else:
            keys, cells = np.unique(cells, return_inverse=True)
        totals, sizes = (np.bincount(cells, each, len(keys)) for each in (places * counts, counts))
        kept = sizes > 0
        means = totals[kept] / sizes[kept]
        return Entries(keys[kept] // n, keys[kept] % n, means, np.ones(len(means)))
