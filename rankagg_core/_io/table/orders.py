"""Tables whose cells are items, best first."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Kind, ordinal
from rankagg_core._interfaces.reading.collector import Collector, collected_orders
from rankagg_core._interfaces.reading.grid import Codes, Grid
from rankagg_core._interfaces.reading.raw import Names, RawRankings
from rankagg_core._io.table.doubts import refuse_grades, refuse_lost_place, refuse_worst_first
from rankagg_core._io.table.evidence import share_with_repeats
from rankagg_core._io.table.table import Heading, Table
from rankagg_core._io.table.values import as_order
from rankagg_core._io.table.voters import voter_rankings
from rankagg_core._io.table.words import Role, is_numbered_voter, stem, values_named
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import fold
from rankagg_core._support.wording import counted, listed, quoted

_ROWS_LOOKED_AT = 200
# A list or tuple as Python prints it, which is how pandas saves one.
_PRINTED_LIST = re.compile(r"\[(.*)\]|\((['\"].*|[^()]*)\)")
_PRINTED_ENTRY = re.compile(r"""'([^']*)'(?=,|$)|"([^"]*)"(?=,|$)|([^,\s][^,]*)""")


def read_orders(table: Table) -> RawRankings:
    """An order along each row, in one cell of each row, or down each column."""
    if packed := packed_column(table):
        return _read_packed(table, *packed)
    table = table if table.has_header else _with_leading_names(table)
    columns, shared = placed_columns(table), shared_columns(table)
    if not columns:
        refuse_grades(table, shared)
    if not columns and _runs_down(table, shared):
        return _read_down(table, _list_columns(table))
    if not columns and len(table.columns) == 1 and table.class_column is None:
        return _read_down(table, table.columns)
    if not (columns := columns or _unplaced_columns(table)):
        raise table.error(
            "no column has numbers, and none is known to have items. "
            "Call the columns of an order 1st, 2nd, 3rd and so on."
        )
    refuse_lost_place(table, columns, shared)
    refuse_worst_first(table, columns)
    codes = table.body.codes[:, columns]
    groups, notes = _tie_groups(table.body, codes)
    orders = ([groups[c] for c in row.tolist() if c in groups] for row in codes)
    raw = _collect(table, orders, map(table.body.where, range(len(table.body))))
    reading = f"an order in each row, the first being {as_order(raw.items, raw.ranks[0])}"
    return voter_rankings(table, columns, raw.items, raw.ranks, reading, notes, declared=False)


def placed_columns(table: Table) -> list[int]:
    """The columns called 1st, 2nd and so on, in that order, and unnamed ones that follow."""
    headings = {column: table.headings[column] for column in table.columns}
    named = {c: ordinal(heading.part or heading.name) for c, heading in headings.items()}
    places = {c: place for c, place in named.items() if place is not None}
    columns = sorted(places, key=places.__getitem__)
    if len(columns) < 2:
        return []
    if len({places[c] for c in columns}) < len(columns):
        raise table.error(
            f"several columns stand for one place: {table.listed(columns)}. "
            "Leave out all but one question with --skip-column."
        )
    # In "Winner, 2nd, 3rd", where a column stands shows its place.
    last, numeric = columns[-1], table.body.numeric
    for column in table.with_role(None, Role.ITEM, Role.RANK):
        place = places[last] - (last - column)
        free = 1 <= place < places[last] <= len(headings) and place not in places.values()
        if free and numeric[column] == numeric[last]:
            places.setdefault(column, place)
    columns = sorted(places, key=places.__getitem__)
    return columns + [c for c in table.columns if c > max(columns) and not headings[c].name]


def _read_packed(table: Table, column: int, separator: str) -> RawRankings:
    cells = (_unpacked(text, separator) for text in table.body.column(column).texts())
    raw = _collect(table, cells, map(table.body.where, range(len(table.body))))
    for item, label in enumerate(raw.items):
        if label[0] in "[({" and not re.search(r"[])}]", label):
            row = int(np.isnan(raw.ranks[:, item]).argmin())
            raise InputError(
                f"{table.cell(row, column)}: a bracket opens in {quoted(label)}. "
                "Write the order as: a > b = c"
            )
    reading = f"an order in each cell of {table.listed([column])}, best first"
    return voter_rankings(table, [column], raw.items, raw.ranks, reading, [], declared=False)


def packed_column(table: Table) -> tuple[int, str] | None:
    """The column with a whole order in each cell, as in `a > b` or `a;b;`, and its separator."""
    top, found = table.body.take(slice(_ROWS_LOOKED_AT)), []
    for column in table.with_role(None, Role.RANK, among=table.textual):
        cells = [text for text in top.column(column).texts() if text]
        named = table.roles[column] or values_named(table.headings[column].name) == "ranks"
        for separator in ">;|,":
            if _are_orders(cells, separator, bool(named)):
                found.append((column, separator))
                break
    if len(found) > 1:
        raise table.error(
            f"the columns {table.listed(c for c, _ in found)} each hold orders. "
            "Leave out all but one with --skip-column."
        )
    return found[0] if found else None


def _are_orders(cells: list[str], separator: str, named: bool) -> bool:
    """Ticked boxes are joined the same way, but those are never one set in different orders."""
    if 2 * sum(separator in cell for cell in cells) <= len(cells):
        return False
    orders = [[x for group in _unpacked(cell, separator) for x in group] for cell in cells]
    uses = Counter(label for order in orders for label in order)
    rearranged = len(set(map(frozenset, orders))) == 1 < len(set(map(tuple, orders)))
    return named or rearranged or (separator == ">" and 2 * len(uses) <= uses.total())


def _unpacked(text: str, separator: str) -> list[list[str]]:
    if separator == "," and (printed := _PRINTED_LIST.fullmatch(text)):
        entries = _PRINTED_ENTRY.findall(printed[1] or printed[2] or "")
        return [["".join(entry).strip()] for entry in entries]
    entries = text.removesuffix(separator if separator != ">" else "").split(separator)
    tie = " = " if "://" in text else "="
    groups = [entry.split(tie) if separator == ">" else [entry] for entry in entries if text]
    return [[label.strip() for label in group] for group in groups]


def shared_columns(table: Table) -> list[int]:
    """The columns that have a label in common with another, as the places of orders do."""
    numbers = bool(table.options.layout)
    columns = table.with_role(None, among=table.columns if numbers else table.textual)
    top = table.body.take(slice(50 * _ROWS_LOOKED_AT))
    labels = {c: set(map(fold, top.column(c).names)) - {""} for c in columns}
    uses = Counter(label for own in labels.values() for label in own)
    return [c for c in columns if any(uses[label] > 1 for label in labels[c])]


def _unplaced_columns(table: Table) -> list[int]:
    """The shared columns and those named like them, as a choice that all voters agree on is."""
    columns = table.with_role(None)
    if table.has_header and columns[:1] == [0] and not table.headings[0].name:
        columns = columns[1:]
    stems = {c: stem(table.headings[c].name) for c in table.columns}
    shared = {stems[c] for c in shared_columns(table)}
    uses = Counter(stems[c] for c in columns)
    if shared or not table.options.layout:
        columns = [c for c in columns if stems[c] in shared or (not shared and uses[stems[c]] > 1)]
    # One heading, such as "ranking", may stand over the start of rows that run on.
    if columns and not table.headings[columns[0]].name:
        before = table.with_role(Role.RANK, Role.ITEM, among=table.textual)
        return [c for c in before if c == columns[0] - 1] + columns
    return columns


def _with_leading_names(table: Table) -> Table:
    """Find the voters and classes in a table with no header: they are nowhere among the items."""
    body, headings = table.body, list(table.headings)
    for column in table.columns[:2]:
        own, later = body.codes[:, column], body.codes[:, column + 1 :]
        if not later.any() or np.isin(own, later).any() or len(np.unique(own)) < 2:
            break
        # In lists that differ, a first choice may well occur nowhere else.
        rest = body.codes[:, table.columns[2:] or [column + 1]]
        complete = 2 * len(np.unique(rest[rest > 0])) <= np.count_nonzero(rest) + 2
        if not (complete or all(map(is_numbered_voter, body.column(column).names))):
            if column or table.options.layout:
                break
            raise table.error(
                f"the first cells, {listed(body.column(column).names)}, occur nowhere else, so "
                "they could be names or top items. For voters' names, add the header "
                "voter,ranking. For items, use --layout orders. If the other cells are scores, "
                "write them as plain numbers."
            )
        headings[column] = Heading("voter" if body.is_distinct(column) else "class")
    if headings == table.headings:
        return table
    names = " and ".join(heading.name for heading in headings if heading.name)
    note = f"took each row to start with its {names}, since these are nowhere among the items."
    return attrs.evolve(table, headings=headings, notes=[*table.notes, note])


def _runs_down(table: Table, columns: list[int]) -> bool:
    """Whether each column is one voter's list, under that voter's name."""
    if not columns or not all(table.headings[column].name for column in columns):
        return False
    if table.with_role(Role.VOTER, Role.COUNT) or table.class_column is not None:
        return False
    codes = table.body.codes[:, columns]
    lists = table.body.codes[:, _list_columns(table)].T
    if share_with_repeats(lists) > share_with_repeats(codes):
        return False
    if share_with_repeats(codes) > share_with_repeats(lists) or table.with_role(Role.RANK):
        return True
    if table.options.layout:
        return False
    along, down = (
        "; ".join(listed([table.body.texts[c] for c in order if c]) for order in orders[:2])
        for orders in (codes, lists)
    )
    raise table.error(
        f"there could be {counted(len(codes), 'order')} along the rows or {len(lists):,} down the "
        "columns. They start\n"
        f"  with --layout orders:             {along}\n"
        f"  with a first column called rank:  {down}"
    )


def _list_columns(table: Table) -> list[int]:
    return sorted({*shared_columns(table), *table.with_role(None, among=table.textual)})


def _read_down(table: Table, columns: list[int]) -> RawRankings:
    body, places = table.body, table.with_role(Role.RANK, among=table.numeric)[:1]
    if not places and columns[1:] and columns[0] not in shared_columns(table):
        raise table.error(
            f"the column {table.listed(columns[:1])} has no item in common with the others, which "
            "may hold grades. Replace grades with plain numbers. If each column is an order, "
            "add a first column called rank."
        )
    ranks = body.values(places)[:, 0] if places else np.arange(len(body))
    if np.isnan(ranks).any():
        cell = table.cell(int(np.isnan(ranks).argmax()), places[0])
        raise InputError(f"{cell}: the row has no rank. Give it one. Tied rows have the same.")
    ties = [list(rows) for _, rows in groupby(np.argsort(ranks, kind="stable"), ranks.item)]
    voters, codes = [table.name(column) for column in columns], body.codes[:, columns].T
    groups, notes = _tie_groups(body, codes[:, np.concatenate(ties)])
    orders = (
        [[label for row in rows for label in groups.get(own[row], ())] for rows in ties]
        for own in codes.tolist()
    )
    raw = _collect(table, orders, (f"{body.name}, column {quoted(voter)}" for voter in voters))
    reading = f"an order down each column, the first being {as_order(raw.items, raw.ranks[0])}"
    notes = table.report(reading, columns + places, None, notes)
    return attrs.evolve(raw, voters=Names.of(voters), notes=notes)


def _tie_groups(body: Grid, codes: Codes) -> tuple[dict[int, list[str]], list[str]]:
    """The labels in each cell. One such as `a = b` is a tie if a and b are items elsewhere."""
    used = np.unique(codes[codes > 0])
    labels = {body.texts[code] for code in used.tolist()}
    groups = {code: _tie(body.texts[code], labels) for code in used.tolist()}
    fillers = [c for c in used[body.cells.kinds[used] == Kind.BLANK] if _is_filler(codes, c)]
    for code in fillers:
        del groups[code]
    notes = [f"read {listed([body.texts[c] for c in fillers])} as blank."] if fillers else []
    return groups, notes


def _tie(text: str, labels: set[str]) -> list[str]:
    tied = [label.strip() for label in text.split("=")]
    return tied if labels.issuperset(tied) or (" = " in text and all(tied)) else [text]


def _is_filler(codes: Codes, code: int) -> bool:
    """Whether a word such as NA only pads short rows, and is not an item."""
    found, others = codes == code, (codes != code) & (codes > 0)
    if (found.sum(axis=1) > 1).any():
        return True
    trailing = not (np.maximum.accumulate(found, axis=1) & others).any()
    return trailing and len(np.unique(codes[others])) >= codes.shape[1]


def _collect(
    table: Table, orders: Iterable[Sequence[object]], places: Iterable[str]
) -> RawRankings:
    found = Collector(table.body.name)
    for order, place in zip(orders, places, strict=True):
        found.add_order(order, place=place.removeprefix(f"{table.body.name}, "))
    return collected_orders(found)
