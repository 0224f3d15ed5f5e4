"""The rankings to aggregate, in weighted classes."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from rankagg_core._errors import InputError, unknown_name
from rankagg_core._ranking import Floats, Ints, to_positions

POOLED = "all"
"""The name of the only class where the data names none."""

_WEIGHT_RANGE = (1e-100, 1e100)


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Profile:
    """Rankings of the same n items in C classes. Build one with a `from_…` method or `read`.

    The R distinct rankings are the rows of `positions`, class after class.
    """

    items: tuple[str, ...]
    """The n labels. Everything else refers to an item by its index here."""
    class_names: tuple[str, ...]
    weights: Floats = attrs.field(converter=_read_only)
    """λ for each class."""
    positions: Floats = attrs.field(converter=_read_only)
    """R × n, as in `Ranking.positions`. NaN marks an item that a ranking ignores."""
    counts: Floats = attrs.field(converter=_read_only)
    """How often each row occurs in its class."""
    starts: Ints = attrs.field(converter=_read_only)
    """C + 1 offsets: class k has the rows `starts[k]:starts[k + 1]`."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the data was read."""

    @classmethod
    def from_ranks(
        cls,
        ranks: ArrayLike,
        *,
        items: Sequence[str] | None = None,
        classes: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        missing: str = "bottom",
    ) -> "Profile":
        """Build a profile from rank vectors: a row per voter, a column per item, lowest first."""
        table = np.asarray(ranks, dtype=np.float64)
        if missing == "bottom":
            table = np.where(np.isnan(table), np.inf, table)
        labels = [str(i) for i in range(table.shape[1])] if items is None else items
        names, first, inverse = np.unique(
            np.full(len(table), POOLED) if classes is None else classes, True, True
        )
        return build_profile(
            labels,
            table,
            [str(name) for name in names[np.argsort(first)]],
            np.argsort(np.argsort(first))[inverse],
            np.ones(len(table)) if counts is None else np.asarray(counts, dtype=np.float64),
        )

    @classmethod
    def from_orders(cls, orders: Any) -> "Profile":
        """Build a profile from lists of labels, best first, or a dict of class name to such."""
        by_class = orders if isinstance(orders, Mapping) else {POOLED: orders}
        rows = [
            {
                str(label): place
                for place, entry in enumerate(order)
                for label in (sorted(entry) if isinstance(entry, set | list) else [entry])
            }
            for members in by_class.values()
            for order in members
        ]
        items = list(dict.fromkeys(label for row in rows for label in row))
        return cls.from_ranks(
            [[row.get(label, np.nan) for label in items] for row in rows],
            items=items,
            classes=[name for name, members in by_class.items() for _ in members],
        )

    def with_weights(self, weights: Mapping[str, float]) -> Self:
        """Return a copy with new weights for the classes named."""
        index = {name: k for k, name in enumerate(self.class_names)}
        values = self.weights.copy()
        for name, weight in weights.items():
            if str(name) not in index:
                raise InputError(f"In the weights: {unknown_name('class', str(name), index)}")
            values[index[str(name)]] = _checked_weight(str(name), weight)
        return attrs.evolve(self, weights=values)

    def rows(self, k: int) -> slice:
        """The rows of `positions` and `counts` that belong to class k."""
        return slice(int(self.starts[k]), int(self.starts[k + 1]))

    @cached_property
    def row_classes(self) -> Ints:
        """The class of each row."""
        return _read_only(np.repeat(np.arange(len(self.class_names)), np.diff(self.starts)))

    @cached_property
    def sizes(self) -> Floats:
        """The number of rankings in each class, repeats included."""
        return _read_only(np.add.reduceat(self.counts, self.starts[:-1]))

    @cached_property
    def is_complete(self) -> bool:
        """Whether every ranking places every item."""
        return not np.isnan(self.positions).any()

    @cached_property
    def has_ties(self) -> bool:
        """Whether any ranking has a tie."""
        ordered = np.sort(self.positions, axis=1)
        return bool((ordered[:, 1:] == ordered[:, :-1]).any())

    def __repr__(self) -> str:
        return (
            f"<Profile: {len(self.items)} items, {self.counts.sum():g} rankings, "
            f"{len(self.class_names)} classes>"
        )


def build_profile(
    items: Sequence[str],
    ranks: Floats,
    class_names: Sequence[str],
    row_classes: Ints,
    counts: Floats,
    notes: Sequence[str] = (),
) -> Profile:
    """Check rows of ranks (NaN: ignored), sort them by class and merge repeats into counts."""
    if not len(items) or not len(ranks):
        raise InputError("There is nothing to rank. Give at least one ranking of one item.")
    if repeated := [label for label, times in Counter(items).items() if times > 1]:
        raise InputError(f"The item {repeated[0]!r} is listed twice. Give each item its own label.")
    if len(bad := np.flatnonzero(~(np.isfinite(counts) & (counts > 0)))):
        raise InputError(
            f"Ranking {bad[0] + 1} has the count {counts[bad[0]]:g}. Counts must be positive."
        )
    if len(empty := np.flatnonzero(np.bincount(row_classes, minlength=len(class_names)) == 0)):
        raise InputError(
            f"The class {class_names[empty[0]]!r} is empty. Give it a ranking or leave it out."
        )
    positions = to_positions(ranks)
    keys = np.empty((len(ranks), len(items) + 1), dtype=np.uint32)
    keys[:, 0] = row_classes
    keys[:, 1:] = np.nan_to_num(2 * positions, copy=False)
    _, first, inverse = np.unique(keys.view(f"V{keys.strides[0]}").ravel(), True, True)
    arrangement = np.lexsort((first, row_classes[first]))
    kept = first[arrangement]
    return Profile(
        items=tuple(items),
        class_names=tuple(class_names),
        weights=np.ones(len(class_names)),
        positions=positions[kept],
        counts=np.bincount(inverse, counts)[arrangement],
        starts=np.searchsorted(row_classes[kept], np.arange(len(class_names) + 1)),
        notes=tuple(notes),
    )


def _checked_weight(name: str, weight: float) -> float:
    try:
        value = float(weight)
    except (TypeError, ValueError):
        value = math.nan
    if not _WEIGHT_RANGE[0] <= value <= _WEIGHT_RANGE[1]:
        raise InputError(
            f"The class {name!r} has the weight {weight}. A weight must be a positive number "
            f"such as 2 or 0.5, between {_WEIGHT_RANGE[0]:g} and {_WEIGHT_RANGE[1]:g}."
        )
    return value
