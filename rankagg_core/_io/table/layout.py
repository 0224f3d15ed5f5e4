"""Finds what a table's rows are. Where the table allows two readings, it asks."""

from collections.abc import Iterator

import attrs
import numpy as np

from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._interfaces.reading.raw import RawRankings
from rankagg_core._io.options import ReadOptions
from rankagg_core._io.table.columns import item_columns, plain_columns
from rankagg_core._io.table.evidence import could_be_orders, ranks_run_along
from rankagg_core._io.table.header import find_table
from rankagg_core._io.table.long import is_long, read_long
from rankagg_core._io.table.orders import packed_column, placed_columns, read_orders, shared_columns
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.values import as_order
from rankagg_core._io.table.voters import group_members, grouped_column
from rankagg_core._io.table.wide import has_class_row, read_items, read_voters, without_summary_rows
from rankagg_core._io.table.words import (
    Role,
    is_numbered_item,
    is_numbered_voter,
    is_placeholder,
    is_question,
)
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import fold
from rankagg_core._support.wording import listed

_READERS = {"voters": read_voters, "items": read_items, "orders": read_orders, "long": read_long}


def read_grid(grid: Grid, options: ReadOptions) -> RawRankings:
    """The rankings in a table."""
    return _read(_table(grid, options))


def split_grid(grid: Grid, column: str, options: ReadOptions) -> Iterator[tuple[str, RawRankings]]:
    """Each value of a column, with the rankings in its rows."""
    table = _table(grid, options)
    index = table.find(column)[0]
    if not (codes := table.body.codes[:, index]).all():
        raise InputError(f"{table.cell(int(codes.argmin()), index)}: the cell is blank. Fill it.")
    values = table.body.column(index).unified()
    rest = attrs.evolve(options, skip_columns=(*options.skip_columns, column))
    order = np.argsort(values.codes, kind="stable")
    pieces = np.split(order, np.cumsum(np.bincount(values.codes))[:-1])
    for value, rows in zip(values.names, pieces, strict=True):
        yield value, _read(attrs.evolve(table, body=table.body.take(rows), options=rest))


def _table(grid: Grid, options: ReadOptions) -> Table:
    if not len(grid):
        raise InputError(f"{grid.name}: every cell is empty. Add the rankings.")
    table = find_table(grid, options)
    for name in options.skip_columns:
        table.find(name)
    return table


def _read(table: Table) -> RawRankings:
    # The tests for sums and ranks may meet numbers of any size.
    with np.errstate(all="ignore"):
        return _READERS[table.options.layout or _detect(table)](table)


def _detect(table: Table) -> str:
    if table.has_header and has_class_row(table):
        return "items"
    if table.options.values is None and _holds_orders(table):
        return "orders"
    if is_long(table):
        return "long"
    table = without_summary_rows(table)
    if table.options.values is None:
        _refuse_bare_numbers(table)
    if layout := _by_voters_names(table) or _by_ranks(table) or _by_items_names(table):
        return layout
    names = [table.name(column) for column in plain_columns(table)]
    raise table.error(
        "a row could be a voter or an item. Choose:\n"
        f"  --layout voters  ranks the columns: {listed(names)}\n"
        f"  --layout items   ranks the rows: {listed(_row_names(table))}"
    )


def _holds_orders(table: Table) -> bool:
    placed = placed_columns(table)
    if placed and not all(c in table.numeric and is_placeholder(table.name(c)) for c in placed):
        return True
    if packed_column(table):
        return True
    if table.with_role(Role.VOTER) and table.with_role(Role.ITEM):
        return False
    if not table.numeric:
        return True
    if table.has_header:
        return not plain_columns(table) and bool(shared_columns(table))
    return len(table.textual) > len(table.numeric) and bool(shared_columns(table))


def _refuse_bare_numbers(table: Table) -> None:
    """Orders and rank vectors look alike, and confusing them inverts every ranking."""
    columns = plain_columns(table)
    if len(columns) < 2 or not all(is_placeholder(table.headings[c].name) for c in columns):
        return
    values = table.body.values(columns)
    if table.with_role(Role.ITEM) or not could_be_orders(values):
        return
    numbers = [table.name(c) for c in columns]
    if table.has_header and all(
        name.isdecimal() and int(name[:9]) > np.nanmax(values) for name in numbers
    ):
        return
    items = numbers if table.has_header else [str(i + 1) for i in range(len(columns))]
    row = int((~np.isnan(values)).any(axis=1).argmax())
    cells = [table.body.row(row)[column] for column in columns]
    places = np.where(np.isnan(values[row]), np.nan, np.arange(len(cells)))
    raise InputError(
        f"{table.body.where(row)}: bare numbers could be orders or rank vectors. This row reads\n"
        f"  with --layout orders (items, best first):            {as_order(cells, places)}\n"
        f"  with --layout voters --values ranks (1 is best):     {as_order(items, values[row])}\n"
        "If they are scores, use --layout voters --values scores."
    )


def _by_voters_names(table: Table) -> str | None:
    members = group_members(table)
    if members and grouped_column(table) is not None:
        return "voters"
    if members & {fold(table.name(column)) for column in table.numeric}:
        return "items"
    named = table.with_role(Role.VOTER) and not table.with_role(Role.ITEM, among=table.textual)
    return "voters" if named or table.options.class_column else None


def _by_ranks(table: Table) -> str | None:
    if table.options.values == "scores" or not plain_columns(table):
        return None
    along = ranks_run_along(*map(table.body.values, (item_columns(table), plain_columns(table))))
    return None if along is None else "voters" if along else "items"


def _by_items_names(table: Table) -> str | None:
    columns, rows = plain_columns(table), _row_names(table)
    names = [table.headings[column].name for column in columns]
    if not columns or any(is_question(table.headings[column].question) for column in columns):
        return "voters"
    if table.with_role(Role.ITEM, Role.RANK) or (rows and all(map(is_numbered_item, rows))):
        return "items"
    if rows and all(map(is_numbered_voter, names)):
        return "items"
    if all(map(is_numbered_voter, rows)) or all(map(is_numbered_item, names)):
        return "voters"
    return "voters" if table.class_column is not None or table.with_role(Role.COUNT) else None


def _row_names(table: Table) -> list[str]:
    columns = table.with_role(None, Role.NAME, Role.ITEM, Role.VOTER, among=table.textual)
    return list(table.body.column(columns[0]).names) if columns else []
