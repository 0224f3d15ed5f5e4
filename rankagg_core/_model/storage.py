"""A number for each ranking and item, kept as a full table or as just the ranked entries.

Both kinds have the same methods. The numbers are ranks while a file is read, and positions in a
profile.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from rankagg_core._model.ranking import Floats, Ints, to_positions
from rankagg_core._support.limits import MOST_CELLS, check_cells

Bools: TypeAlias = NDArray[np.bool_]

# An entry takes twice the memory of a cell and a few times the work, and a small table is quicker
# to pass over than to take apart.
_CELLS_PER_ENTRY = 8
_FEWEST_CELLS = 1 << 18
# Temporary arrays of this size stay in the cache.
_CELLS_PER_BLOCK = 1 << 16


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


class Block(NamedTuple):
    """Rankings that each rank m items."""

    rows: Ints
    """Their row numbers."""
    items: Ints
    """rows × m: the items that each ranks, in ascending order."""
    positions: Floats
    """rows × m: the positions of those items, from 1 to m."""


@attrs.frozen(eq=False)
class Dense:
    """An R × n table, with NaN for an unranked item."""

    table: Floats = attrs.field(converter=read_only)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def width(self) -> int:
        return int(self.table.shape[1])

    @property
    def size(self) -> int:
        """How many numbers are stored."""
        return self.table.size

    @cached_property
    def lengths(self) -> Ints:
        """How many items each row ranks."""
        return np.asarray(self.width - np.isnan(self.table).sum(axis=1))

    @cached_property
    def uses(self) -> Ints:
        """How many rows rank each item."""
        return np.asarray(len(self) - np.isnan(self.table).sum(axis=0))

    def row(self, row: int) -> Floats:
        """One row in full."""
        return np.asarray(self.table[row])

    def entries(self, wanted: Bools) -> tuple[Ints, Ints]:
        """The row and the item of each entry for one of the wanted items, row after row."""
        rows, columns = np.nonzero(~np.isnan(self.table[:, wanted]))
        return rows, np.flatnonzero(wanted)[columns]

    def take(self, rows: Ints | slice) -> "Dense":
        """These rows."""
        return Dense(self.table[rows])

    def mapped(self, new: Ints, width: int) -> "Dense":
        """Item i as item `new[i]`, or left out for −1. Items that meet keep the least number."""
        old = np.flatnonzero(new >= 0)
        targets, first = np.unique(new[old], return_index=True)
        if len(targets) == width:
            table = self.table.take(old[first], axis=1)
        else:
            table = np.full((len(self), width), np.nan)
            table[:, targets] = self.table[:, old[first]]
        for item in np.delete(old, first):
            table[:, new[item]] = np.fmin(table[:, new[item]], self.table[:, item])
        return Dense(table)

    def as_positions(self) -> "Dense":
        """Ranks turned into positions."""
        return Dense(to_positions(self.table))

    def hashes(self, factors: Ints) -> Ints:
        """For each row, the sum of twice each position times its item's factor, modulo 2⁶⁴."""
        parts = [np.fmax(2 * part, 0).astype(np.int64) @ factors for part in self._parts()]
        return np.concatenate(parts)

    def differ(self, these: Ints, those: Ints) -> Bools:
        """Whether each of these rows of positions differs from its partner in those."""
        return np.asarray((np.fmax(self.table[these], 0) != np.fmax(self.table[those], 0)).any(1))

    def has_ties(self) -> bool:
        """Whether a row has one number twice."""
        return any(map(_has_ties, self._parts()))

    def blocks(self) -> Iterator[Block]:
        """The rows that rank anything, in groups of one length."""
        for length, rows in _by_length(self.lengths, self.width):
            part = self.table[rows]
            ranked = ~np.isnan(part)
            items = np.nonzero(ranked)[1]
            yield Block(rows, items.reshape(-1, length), part[ranked].reshape(-1, length))

    def _parts(self) -> Iterator[Floats]:
        step = _CELLS_PER_BLOCK // self.width + 1
        return (self.table[start : start + step] for start in range(0, len(self), step))


@attrs.frozen(eq=False)
class Sparse:
    """Only the ranked entries: row r has those from `offsets[r]` up to `offsets[r + 1]`."""

    width: int
    offsets: Ints
    items: Ints
    """Ascending within each row."""
    values: Floats

    @classmethod
    def of(cls, shape: tuple[int, int], rows: Ints, items: Ints, values: Floats) -> "Sparse":
        """From entries in any order. An item that a row has twice keeps the least number."""
        keys = rows * shape[1] + items
        order = np.argsort(keys, kind="stable")
        opens = np.flatnonzero(np.diff(keys[order], prepend=-1))
        kept = order[opens]
        offsets = _offsets(np.bincount(rows[kept], minlength=shape[0]))
        return cls(shape[1], offsets, items[kept], np.minimum.reduceat(values[order], opens))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def size(self) -> int:
        return len(self.values)

    @cached_property
    def table(self) -> Floats:
        """All rows in full, if that is within the limits."""
        check_cells("The rankings, written out in full", len(self), self.width)
        table = np.full((len(self), self.width), np.nan)
        table[self._entry_rows(), self.items] = self.values
        return read_only(table)

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def uses(self) -> Ints:
        return np.bincount(self.items, minlength=self.width)

    def row(self, row: int) -> Floats:
        full, own = np.full(self.width, np.nan), slice(self.offsets[row], self.offsets[row + 1])
        full[self.items[own]] = self.values[own]
        return full

    def entries(self, wanted: Bools) -> tuple[Ints, Ints]:
        found = np.flatnonzero(wanted[self.items])
        return np.searchsorted(self.offsets, found, side="right") - 1, self.items[found]

    def take(self, rows: Ints | slice) -> "Sparse":
        lengths = self.lengths[rows]
        offsets = _offsets(lengths)
        index = np.repeat(self.offsets[:-1][rows] - offsets[:-1], lengths) + np.arange(offsets[-1])
        return Sparse(self.width, offsets, self.items[index], self.values[index])

    def mapped(self, new: Ints, width: int) -> "Sparse":
        items = new[self.items]
        kept = items >= 0
        rows = self._entry_rows()[kept]
        return Sparse.of((len(self), width), rows, items[kept], self.values[kept])

    def as_positions(self) -> "Sparse":
        values = np.empty(len(self.values))
        for _, index in self._indices():
            values[index] = to_positions(self.values[index])
        return attrs.evolve(self, values=values)

    def hashes(self, factors: Ints) -> Ints:
        terms = (2 * self.values).astype(np.int64) * factors[self.items]
        return np.diff(_offsets(terms)[self.offsets])

    def differ(self, these: Ints, those: Ints) -> Bools:
        differ: Bools = self.lengths[these] != self.lengths[those]
        alike = np.flatnonzero(~differ)
        a, b = self.take(these[alike]), self.take(those[alike])
        differ[alike[a._entry_rows()[(a.items != b.items) | (a.values != b.values)]]] = True
        return differ

    def has_ties(self) -> bool:
        return any(_has_ties(self.values[index]) for _, index in self._indices())

    def blocks(self) -> Iterator[Block]:
        for rows, index in self._indices():
            yield Block(rows, self.items[index], self.values[index])

    def _entry_rows(self) -> Ints:
        return np.repeat(np.arange(len(self)), self.lengths)

    def _indices(self) -> Iterator[tuple[Ints, Ints]]:
        """Groups of rows of one length m, each with the rows × m indices of its entries."""
        for length, rows in _by_length(self.lengths):
            yield rows, self.offsets[rows, None] + np.arange(length)


Storage: TypeAlias = Dense | Sparse


def as_storage(numbers: Floats | Storage) -> Storage:
    """An array as `Dense`."""
    return numbers if isinstance(numbers, Dense | Sparse) else Dense(numbers)


def stored(lengths: Ints, width: int, items: Ints, values: Floats) -> Storage:
    """Entries, row after row with no item twice in one, in the storage that suits them."""
    rows = np.repeat(np.arange(len(lengths)), lengths)
    if _is_thin(len(lengths) * width, len(items)):
        return Sparse.of((len(lengths), width), rows, items.astype(np.int64), values)
    table = np.full((len(lengths), width), np.nan)
    table[rows, items] = values
    return Dense(table)


def compact(numbers: Storage) -> Storage:
    """The same numbers in the storage that suits them."""
    if _is_thin(len(numbers) * numbers.width, int(numbers.lengths.sum())):
        return _as_sparse(numbers)
    return Dense(numbers.table)


def stacked(parts: Sequence[Storage], numbers: Sequence[Ints], width: int) -> Storage:
    """The rows of all the parts, whose items have these different `numbers` among `width`."""
    ends = np.cumsum([len(part) for part in parts])
    if not _is_thin(int(ends[-1]) * width, sum(int(part.lengths.sum()) for part in parts)):
        table = np.full((ends[-1], width), np.nan)
        for part, new, end in zip(parts, numbers, ends, strict=True):
            table[end - len(part) : end, new] = part.table
        return Dense(table)
    own = [_as_sparse(part).mapped(new, width) for part, new in zip(parts, numbers, strict=True)]
    return Sparse(
        width,
        _offsets(np.concatenate([part.lengths for part in own])),
        np.concatenate([part.items for part in own]),
        np.concatenate([part.values for part in own]),
    )


def _as_sparse(numbers: Storage) -> Sparse:
    if isinstance(numbers, Sparse):
        return numbers
    ranked = ~np.isnan(numbers.table)
    items = np.nonzero(ranked)[1].copy()
    return Sparse(numbers.width, _offsets(numbers.lengths), items, numbers.table[ranked])


def _is_thin(cells: int, entries: int) -> bool:
    return cells > MOST_CELLS or cells >= max(_FEWEST_CELLS, _CELLS_PER_ENTRY * entries)


def _offsets(lengths: Ints) -> Ints:
    offsets = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def _by_length(lengths: Ints, width: int = 0) -> Iterator[tuple[int, Ints]]:
    """Each length but 0 with its rows, a block at a time. A row takes up `width` cells or more."""
    order = np.argsort(lengths, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(lengths[order])) + 1):
        if len(rows) and (length := int(lengths[rows[0]])):
            step = _CELLS_PER_BLOCK // max(length, width) + 1
            yield from ((length, rows[start : start + step]) for start in range(0, len(rows), step))


def _has_ties(numbers: Floats) -> bool:
    ordered = np.sort(numbers, axis=1)
    return bool((ordered[:, 1:] == ordered[:, :-1]).any())
