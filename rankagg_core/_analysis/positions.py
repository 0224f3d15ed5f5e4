"""Where the classes put each item, and which items they disagree on."""

from functools import cached_property
from itertools import compress

import attrs
import numpy as np

from rankagg_core._analysis.answer import Answer
from rankagg_core._model.ranking import Floats, Ints

_MOST_CONTESTED = 10
_NO_SPREAD = 1e-9


@attrs.frozen(eq=False)
class Positions:
    """The input's positions, on the same scale as the answer's. NaN marks an ignored item."""

    answer: Answer

    @cached_property
    def by_row(self) -> Floats:
        """R × n. A ranking that ignores items rearranges the places that the others have.

        Its own positions, from 1 to its length, would look like dissent even where it agrees.
        """
        profile = self.answer.profile
        if profile.is_complete:
            return profile.positions
        table = profile.positions.copy()
        for row in table:
            if (ranked := ~np.isnan(row)).any():
                places = np.sort(self.answer.ranking.positions[ranked])
                row[ranked] = np.interp(row[ranked], np.arange(1, len(places) + 1), places)
        return table

    @cached_property
    def by_class(self) -> Floats:
        """C × n: the mean over those rankings of a class that place the item."""
        profile = self.answer.profile
        counts = np.where(np.isnan(self.by_row), 0, profile.counts[:, None])
        totals = np.add.reduceat(np.nan_to_num(self.by_row) * counts, profile.starts[:-1])
        with np.errstate(invalid="ignore"):
            means: Floats = totals / np.add.reduceat(counts, profile.starts[:-1])
        return means

    @property
    def sides(self) -> Floats:
        """Positions for each party to a dispute: the classes, or the rankings of the only class."""
        return self.by_class if len(self.by_class) > 1 else self.by_row

    @cached_property
    def shares(self) -> Floats:
        """Each side's share of the say on each item, in the shape of `sides`."""
        counts = 1.0 if len(self.by_class) > 1 else self.answer.profile.counts[:, None]
        say: Floats = np.where(np.isnan(self.sides), 0, counts)
        say /= np.maximum(say.sum(axis=0), np.finfo(float).tiny)
        return say

    @cached_property
    def spread(self) -> Floats:
        """Each item's standard deviation of position over the sides."""
        known = np.nan_to_num(self.sides)
        centre = (self.shares * known).sum(axis=0)
        deviations: Floats = np.sqrt((self.shares * (known - centre) ** 2).sum(axis=0))
        return deviations

    @property
    def contested(self) -> Ints:
        """The items of widest spread, widest first, and none on which all sides agree."""
        widest = np.argsort(-self.spread, kind="stable")[:_MOST_CONTESTED]
        return widest[self.spread[widest] > _NO_SPREAD]

    def extremes(self, item: int) -> list[tuple[float, list[str]]]:
        """The item's best and worst position, each with the classes that give it, if several."""
        names, places = self.answer.profile.class_names, self.sides[:, item]
        return [
            (place, list(compress(names, np.isclose(places, place))) if names[1:] else [])
            for place in (np.nanmin(places), np.nanmax(places))
        ]
