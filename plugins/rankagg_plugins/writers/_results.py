"""What the writers of results share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from rankagg_core import Result, Writer

Columns: TypeAlias = dict[str, list[Any]]


def proof_line(result: Result) -> str:
    """The split if any, the distance, the cost and the bound, for a comment or a caption."""
    cost, bound = map(Writer.as_number, (result.objective, result.lower_bound))
    problem = result.distance if result.split is None else f"{result.split}, {result.distance}"
    return f"{Writer.as_line(problem)}: worst cost {cost}, lower bound {bound}"


def split_names(results: Sequence[Result]) -> list[str]:
    """Each result's split, or else its number."""
    return [str(i) if r.split is None else r.split for i, r in enumerate(results, 1)]


def stacked(results: Sequence[Result]) -> Columns:
    """The results' tables one under another, after a column `split`."""
    tables = [result.to_columns() for result in results]
    columns: Columns = {"split": []} | {name: [] for table in tables for name in table}
    for split, table in zip(split_names(results), tables, strict=True):
        rows = len(table["item"])
        own = {"split": [split] * rows} | table
        for name, cells in columns.items():
            cells += own.get(name, [None] * rows)
    return columns


def typeset(columns: Columns, escape: Callable[[str], str]) -> tuple[list[list[str]], list[bool]]:
    """The header and the rows as escaped text, and whether each column holds numbers."""
    rows = [[name.replace("_", " ") for name in columns], *zip(*columns.values(), strict=True)]
    cells = [[escape(_shown(cell)) for cell in row] for row in rows]
    return cells, [not any(isinstance(cell, str) for cell in own) for own in columns.values()]


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return Writer.as_number(cell)
    return "" if cell is None else Writer.as_line(str(cell))
