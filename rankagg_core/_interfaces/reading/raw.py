"""Rankings as one input spells them, before labels are matched and classes formed."""

from collections.abc import Callable, Iterable, Sequence
from typing import Self

import attrs
import numpy as np

from rankagg_core._model.ranking import Floats, Ints
from rankagg_core._support.labels import alike


@attrs.frozen(eq=False)
class Names:
    """A name for each row: row r has `names[codes[r]]`. An empty name is no name."""

    names: Sequence[str]
    codes: Ints

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        """Number the texts in the order that they first appear."""
        index: dict[str, int] = {}
        codes = [index.setdefault(text, len(index)) for text in texts]
        return cls(list(index), np.array(codes, dtype=np.int64))

    @classmethod
    def same(cls, name: str, rows: int) -> Self:
        """One name for all rows."""
        return cls([name], np.zeros(rows, dtype=np.int64))

    @classmethod
    def joined(cls, parts: "Sequence[Names]") -> "Names":
        """The rows of all the parts, one after another."""
        shared = cls.of(name for part in parts for name in part.names)
        ends = np.cumsum([len(part.names) for part in parts])
        maps = np.split(shared.codes, ends[:-1])
        codes = [new[part.codes] for new, part in zip(maps, parts, strict=True)]
        return cls(shared.names, np.concatenate(codes))

    def texts(self) -> list[str]:
        """Each row's name."""
        return [self.names[code] for code in self.codes.tolist()]

    def take(self, rows: Ints | slice = slice(None)) -> "Names":
        """These rows, with only the names that they use, in order of first use."""
        used, first, inverse = np.unique(self.codes[rows], return_index=True, return_inverse=True)
        order = np.argsort(first)
        return Names(
            [self.names[code] for code in used[order].tolist()], np.argsort(order)[inverse]
        )

    def unified(self) -> "Names":
        """Merge names that differ only in case, spacing or Unicode form into the commonest."""
        uses = np.bincount(self.codes, minlength=len(self.names)).tolist()
        groups = list(alike(self.names).values())
        merged = np.empty(len(self.names), dtype=np.int64)
        merged[[code for group in groups for code in group]] = np.repeat(
            np.arange(len(groups)), [len(group) for group in groups]
        )
        names = [self.names[max(group, key=uses.__getitem__)] for group in groups]
        return Names(names, merged[self.codes])


@attrs.frozen(eq=False, kw_only=True)
class RawRankings:
    """The R rankings of one file, table or Python object."""

    name: str
    items: Sequence[str]
    """The n spellings, all different."""
    declared: bool
    """Whether a header lists the items, which shows that they are distinct."""
    ranks: Floats
    """R × n, lower first. NaN is unranked."""
    counts: Floats
    classes: Names | None = None
    voters: Names | None = None
    where: Callable[[int], str]
    """The file and place of a row, for errors."""
    notes: Sequence[str] = ()


def where(parts: Sequence[RawRankings], row: int) -> str:
    """The file and place of a row, counted through all the parts."""
    for part in parts:
        if row < len(part.ranks):
            break
        row -= len(part.ranks)
    return part.where(row)


def tie_groups(ranks: Floats) -> list[list[int]]:
    """The ranked items of one row, best first."""
    groups: dict[float, list[int]] = {}
    order = np.argsort(ranks, kind="stable")[: np.count_nonzero(~np.isnan(ranks))]
    for item, rank in zip(order.tolist(), ranks[order].tolist(), strict=True):
        groups.setdefault(rank, []).append(item)
    return list(groups.values())
