"""Tables with a row per judgement: a voter, an item, and a rank or score."""

import numpy as np

from rankagg_core._interfaces.reading.grid import Codes
from rankagg_core._interfaces.reading.raw import Names, RawRankings
from rankagg_core._io.table.columns import plain_columns, voter_columns
from rankagg_core._io.table.evidence import ranks_run_along
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.values import Block, read_ranks
from rankagg_core._io.table.words import Role, values_named
from rankagg_core._model.ranking import Floats, Ints
from rankagg_core._support.errors import InputError
from rankagg_core._support.limits import check_cells, check_size
from rankagg_core._support.wording import quoted

_VALUES = {Role.RANK: "ranks", Role.SCORE: "scores"}


def is_long(table: Table) -> bool:
    """Whether there is just one column of values, or a voter and an item on every row."""
    plain, keys = plain_columns(table), _key_columns(table)
    voters, items = table.with_role(Role.VOTER), table.with_role(Role.ITEM)
    values = plain or table.with_role(*_VALUES, Role.COUNT, among=table.numeric)
    if not values or keys == voters:
        return bool(voters and items) and items[0] in table.textual
    if voters and not items and table.body.is_distinct(voters[0]):
        return False
    if len(plain) > 1 or len(voter_columns(table)) > 1:
        return bool(voters and items) and not table.body.is_distinct(voters[0])
    return any(c in table.textual for c in keys) or bool(items and (voters or not plain))


def read_long(table: Table) -> RawRankings:
    """Gather each voter's rows into a ranking."""
    body = table.body
    value = _value_column(table)
    voter, item = _voter_and_item(table, value)
    table.require_cells(max(value, item, voter or 0))
    _refuse_several_votes(table, voter)
    items = _filled(table, item, "item")
    rankings, first_rows = _ranking_of_each_row(table, voter)
    check_size(body.name, len(first_rows), len(items.names))
    rows = _row_of_each_entry(table, rankings, items)
    role = table.roles[value]
    block = Block(
        table,
        np.where(rows < 0, 0, body.codes[rows, value]),
        list(items.names),
        lambda ranking, column: table.cell(int(rows[ranking, column]), value),
        _VALUES[role] if role in _VALUES else values_named(table.headings[value].name),
        [table.headings[value].name],
    )
    ranks, meaning, notes = read_ranks(block)
    count = next((c for c in table.with_role(Role.COUNT, among=table.numeric) if c != value), None)
    by = "" if voter is None else f" by {table.listed([voter])}"
    reading = (
        f"a row per judgement of {table.listed([item])}{by}, "
        f"with {meaning} from {table.listed([value])}"
    )
    firsts = body.take(first_rows)
    return RawRankings(
        name=body.name,
        items=items.names,
        declared=False,
        ranks=ranks,
        counts=_counts(table, count, rankings, first_rows),
        classes=None if table.class_column is None else firsts.column(table.class_column),
        voters=None if voter is None else firsts.column(voter),
        where=firsts.where,
        notes=table.report(reading, [voter, item, value], count, notes),
    )


def _key_columns(table: Table) -> list[int]:
    """The columns that could name a voter or an item."""
    named = table.with_role(Role.VOTER, Role.ITEM, Role.QUERY)
    keys = sorted({*named, *table.with_role(None, Role.NAME, among=table.textual)})
    if keys == table.with_role(Role.VOTER) and keys and not table.body.is_distinct(keys[0]):
        return keys + [c for c in table.with_role(Role.NAME) if not table.body.is_distinct(c)][:1]
    return keys


def _value_column(table: Table) -> int:
    if not table.has_header and table.numeric:
        return table.numeric[-1]
    ranks, scores = table.with_role(Role.RANK), table.with_role(Role.SCORE)
    others = plain_columns(table) or table.with_role(
        Role.SUMMARY, Role.COUNT, Role.ASIDE, among=table.numeric
    )
    if table.options.layout and not (ranks or scores) and len(_key_columns(table)) < 2:
        others = others[-1:]
    by_preference = (scores, others, ranks) if table.options.values == "scores" else (ranks, scores)
    choices = next(filter(None, by_preference), others)
    if len(choices) == 1:
        return choices[0]
    raise table.error(
        f"each row is one judgement, but {table.listed(choices)} could each be its value. "
        "Leave out all but one with --skip-column."
        if choices
        else "no column has ranks or scores. A long table has the columns voter, item, and "
        "rank or score."
    )


def _voter_and_item(table: Table, value: int) -> tuple[int | None, int]:
    keys = [c for c in _key_columns(table) if c != value]
    if len(keys) < 2 and table.options.layout:
        keys = [c for c in table.with_role(None, Role.NAME, Role.VOTER, Role.ITEM) if c != value]
    voters = table.with_role(Role.VOTER, among=keys)
    rest = [c for c in keys if c not in voters[:1]]
    if not rest:
        raise table.error("no column names the items. Add one called item.")
    items = table.with_role(Role.ITEM, among=rest) or table.with_role(Role.NAME, among=rest)
    if voters:
        return voters[0], (items or table.with_role(None, among=rest) or rest)[0]
    # Where no item comes twice, the table is one ranking, and its other columns describe items.
    distinct = list(filter(table.body.is_distinct, items[:1] or rest))
    if distinct:
        return None, distinct[0]
    if len(rest) == 1:
        return _telling_apart(table, rest[0], value), rest[0]
    if len(rest) == 2 and len(items) == 1 and table.roles[items[0]] is Role.ITEM:
        return next(c for c in rest if c != items[0]), items[0]
    return _by_evidence(table, rest, value)


def _telling_apart(table: Table, item: int, value: int) -> int | None:
    """A column such as id or year, for each value of which an item comes just once."""
    body = table.body
    for column in table.with_role(Role.NAME, Role.ASIDE):
        pairs = body.codes[:, column].astype(np.int64) * len(body.texts) + body.codes[:, item]
        if column != value and not body.is_distinct(column) and len(np.unique(pairs)) == len(body):
            return column
    return None


def _by_evidence(table: Table, keys: list[int], value: int) -> tuple[int, int]:
    """The voter and the item, where the header doesn't say: each voter's numbers are ranks."""
    if len(keys) == 2:
        first, second = (table.body.column(c) for c in keys)
        check_cells(table.body.name, len(first.names), len(second.names))
        values = np.full((len(first.names), len(second.names)), np.nan)
        values[first.codes, second.codes] = table.body.values([value])[:, 0]
        along = ranks_run_along(values, values)
        if along is False:
            return keys[1], keys[0]
        if along or table.options.layout:
            return keys[0], keys[1]
    raise table.error(
        f"each row is one judgement, but which of {table.listed(keys)} is the voter, and which "
        "the item? Call those columns voter and item. With just two, --layout long takes the "
        "first as the voter."
    )


def _refuse_several_votes(table: Table, voter: int | None) -> None:
    for column in table.with_role(Role.QUERY):
        if column != voter and len(names := table.body.column(column).names) > 1:
            raise table.error(
                f"the column {table.listed([column])} has {len(names):,} values, which look like "
                "separate votes. Solve each with `split` in a config for rankagg run, or mix "
                "them with --skip-column."
            )


def _filled(table: Table, column: int, what: str) -> Names:
    if not (codes := table.body.codes[:, column]).all():
        raise InputError(
            f"{table.cell(int(codes.argmin()), column)}: the {what} is blank. "
            f"Name the {what} on every row."
        )
    return table.body.column(column)


def _ranking_of_each_row(table: Table, voter: int | None) -> tuple[Ints, Ints]:
    """Each row's ranking, and each ranking's first row. Two classes may both have a voter 1."""
    keys = np.zeros(len(table.body), dtype=np.int64)
    named = [] if table.class_column is None else [table.class_column]
    for column in named + table.with_role(Role.CLASS)[:1]:
        classes = table.body.column(column).unified()
        keys = keys * len(classes.names) + classes.codes
    if voter is not None:
        voters = _filled(table, voter, "voter").unified()
        keys = keys * len(voters.names) + voters.codes
    _, first_rows, rankings = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first_rows)
    return np.argsort(order)[rankings], first_rows[order]


def _row_of_each_entry(table: Table, rankings: Ints, items: Names) -> Codes:
    """Rankings × items: the row with that judgement, or −1."""
    body = table.body
    rows = np.full((rankings.max() + 1, len(items.names)), -1, dtype=np.int32)
    rows[rankings, items.codes] = np.arange(len(body))
    if len(lost := np.flatnonzero(rows[rankings, items.codes] != np.arange(len(body)))):
        first = int(lost[0])
        again = int(rows[rankings[first], items.codes[first]])
        item = quoted(items.names[items.codes[first]])
        raise InputError(
            f"{body.where(again)}: the same voter judges {item} in {body.unit} "
            f"{body.row_numbers[first]} too. Keep one row, or give each ranking its own name in "
            "a column called voter."
        )
    return rows


def _counts(table: Table, column: int | None, rankings: Ints, first_rows: Ints) -> Floats:
    counts = table.counts(column)
    if column is not None and (differs := counts != counts[first_rows][rankings]).any():
        raise InputError(
            f"{table.cell(int(differs.argmax()), column)}: the count differs between one voter's "
            "rows. Make it the same, or leave out the column with --skip-column."
        )
    return counts[first_rows]
