"""Which rows of a table count, and which of its cells mean unranked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Cells, Kind
from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._io.table.naming import texts_matching
from rankagg_core._io.table.sheet import Sheet
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import fold
from rankagg_core._support.wording import listed


class NoRows(InputError):
    """--where keeps nothing of a table. Among several tables, that is no fault."""


def filtered(sheet: Sheet, where: Iterable[tuple[int, str, bool]]) -> Sheet:
    """The rows that meet the conditions. Values to keep in one column are alternatives."""
    conditions = defaultdict(list)
    for column, value, keep in where:
        conditions[column, keep].append(value)
    for (column, keep), values in conditions.items():
        codes = sheet.body.codes[:, column]
        matching = texts_matching(sheet.body, values, np.unique(codes).tolist())
        if not (kept := np.isin(codes, matching) == keep).any():
            raise NoRows(
                f"{sheet.body.name}: --where leaves no row. The column {sheet.listed([column])} "
                f"has {listed(sheet.body.column(column).names)}."
            )
        sheet = sheet.take(np.flatnonzero(kept))
    return sheet


def pieces(sheet: Sheet, column: int) -> Iterator[tuple[str, Sheet]]:
    """Each value of the column, with its rows."""
    values = sheet.labels([column], "cell").unified()
    order = np.argsort(values.codes, kind="stable")
    rows = np.split(order, np.cumsum(np.bincount(values.codes))[:-1])
    return zip(values.names, map(sheet.take, rows), strict=True)


def with_unranked(grid: Grid, words: Sequence[str]) -> Grid:
    """The grid in which these words, and numbers equal to them, have no value."""
    if not words:
        return grid
    folded = set(map(fold, words))
    blank = np.isin(grid.cells.with_point, Cells.parse(words).with_point)
    blank &= grid.cells.kinds == Kind.NUMBER
    for code in np.flatnonzero(grid.cells.kinds != Kind.NUMBER).tolist():
        blank[code] = fold(grid.texts[code]) in folded
    return attrs.evolve(grid, cells=grid.cells.blanked(blank))


def with_grades(grid: Grid, grades: Sequence[tuple[str, int]]) -> Grid:
    """The grid in which these folded words have these ranks."""
    if not grades:
        return grid
    known = dict(grades)
    ranks = np.array([known.get(fold(text), 0) for text in grid.texts])
    if not ranks[grid.codes].any():
        raise InputError(
            f"{grid.name}: no cell has one of the --grades {listed(list(known))}. "
            "Give each grade as the whole text of a cell."
        )
    cells = grid.cells
    values = (np.where(ranks > 0, ranks, own) for own in (cells.with_point, cells.with_comma))
    kinds = np.where(ranks > 0, np.int8(Kind.NUMBER), cells.kinds)
    return attrs.evolve(grid, cells=Cells(kinds, *values))
