"""Tables of ranks or scores with a row per voter, or a row per item."""

from collections import Counter
from collections.abc import Sequence

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Kind
from rankagg_core._interfaces.reading.raw import Names, RawRankings
from rankagg_core._io.table.columns import item_columns, plain_columns, voter_columns
from rankagg_core._io.table.evidence import is_sum_or_mean
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.values import Block, read_ranks
from rankagg_core._io.table.voters import label_column, voter_rankings
from rankagg_core._io.table.words import Role, role_of, values_named
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import fold
from rankagg_core._support.limits import check_size
from rankagg_core._support.wording import listed, quoted


def read_voters(table: Table) -> RawRankings:
    """A row per voter, a column per item."""
    table = without_summary_rows(table)
    columns = _required(table, item_columns(table))
    items = _column_labels(table, columns)
    block = Block(
        table,
        table.body.codes[:, columns],
        items,
        lambda row, item: table.cell(row, columns[item]),
        _values_named(table, columns),
        [table.headings[columns[0]].question],
    )
    ranks, meaning, notes = read_ranks(block)
    reading = f"a row per voter, with {meaning} for {listed(items)}"
    return voter_rankings(table, columns, items, ranks, reading, notes, declared=True)


def read_items(table: Table) -> RawRankings:
    """A row per item, a column per voter."""
    table, class_row = _without_class_row(table)
    table = without_summary_rows(table)
    columns = _required(table, voter_columns(table))
    label = label_column(table, Role.ITEM, columns)
    items, voters = _row_labels(table, label), _column_labels(table, columns)
    check_size(table.body.name, len(voters), len(items))
    block = Block(
        table,
        table.body.codes[:, columns].T,
        items,
        lambda voter, item: table.cell(item, columns[voter]),
        _values_named(table, columns),
        [table.headings[column].name for column in columns],
    )
    ranks, meaning, notes = read_ranks(block)
    reading = f"a row per item, with {meaning} from {listed(voters)}"
    if class_row and table.uses_own_classes:
        reading += f"; classes from the row {quoted(next(filter(None, class_row)))}"
    return RawRankings(
        name=table.body.name,
        items=items,
        declared=True,
        ranks=ranks,
        counts=np.ones(len(voters)),
        classes=Names.of(class_row[c] for c in columns) if class_row else None,
        voters=Names.of(voters),
        where=lambda row: f"{table.body.name}, column {quoted(voters[row])}",
        notes=table.report(reading, [*columns, label], None, notes),
    )


def has_class_row(table: Table) -> bool:
    """Whether a row gives classes beyond doubt, and is no vote by someone called Group."""
    row = _class_row(table)
    if row is None:
        return False
    if wanted := table.options.class_column:
        return not table.matching(wanted)
    label = int(np.flatnonzero(table.body.codes[row])[0])
    words_among_numbers = (table.body.kinds[row] == Kind.WORD) & table.body.numeric
    return table.roles[label] is Role.ITEM or bool(words_among_numbers[label + 1 :].any())


def _class_row(table: Table) -> int | None:
    """The row, first or last, that gives the class of each column's voter."""
    wanted = table.options.class_column
    for row in (0, len(table.body) - 1):
        name = table.body.first_text(row)
        if fold(name) == fold(wanted) if wanted else role_of(name) is Role.CLASS:
            return row if len(table.body) > 1 else None
    return None


def _without_class_row(table: Table) -> tuple[Table, list[str]]:
    row = _class_row(table)
    if row is None and table.options.class_column:
        raise table.error(
            "a row is an item here, so no column can give the voters' classes. Use --group, or "
            f"add a row called {quoted(table.options.class_column)} under the header."
        )
    rest = attrs.evolve(table, rows_are_voters=False)
    if row is None:
        return rest, []
    body = table.body.take(np.arange(len(table.body)) != row)
    return attrs.evolve(rest, body=body), table.body.row(row)


def without_summary_rows(table: Table) -> Table:
    """Leave out the rows of totals and averages at the foot."""
    body, end = table.body, len(table.body)
    while end > 1 and _is_summary(table, end - 1):
        end -= 1
    if end == len(body):
        return table
    names = [body.first_text(row) for row in range(end, len(body))]
    note = f"set aside the summary from {body.unit} {body.row_numbers[end]}: {listed(names)}."
    return attrs.evolve(table, body=body.take(slice(end)), notes=[*table.notes, note])


def _is_summary(table: Table, row: int) -> bool:
    body = table.body
    first = body.first_text(row)
    if role_of(first) in (Role.SUMMARY, Role.RANK, Role.COUNT):
        # Max and Min are people too, unless they stand beside other figures.
        person = first.lower() in ("min", "max") and not _beside_summary(table, row)
        return len(first) > 1 and not person
    labels = table.textual[:1]
    if not labels or body.codes[row, labels[0]] or row < len(body) - 1:
        return False
    values = body.values(plain_columns(table)).T
    return is_sum_or_mean(values[:, row], values[:, :row])


def _beside_summary(table: Table, row: int) -> bool:
    neighbours = {max(row - 1, 0), min(row + 1, len(table.body) - 1)} - {row}
    return any(role_of(table.body.first_text(r)) is Role.SUMMARY for r in neighbours)


def _required(table: Table, columns: list[int]) -> list[int]:
    if not columns and (aside := table.with_role(Role.ASIDE, among=table.numeric)):
        raise table.error(
            f"the numbers in {table.listed(aside)} were set aside, since such names usually mean "
            "dates or comments, and no others are left. To read them, give both --layout "
            "(voters, items or long) and --values (ranks if lower is better, else scores)."
        )
    if not columns:
        raise table.error(
            "no column has ranks or scores. If the cells are items, best first, use "
            "--layout orders."
        )
    table.require_cells(columns[-1])
    return columns


def _column_labels(table: Table, columns: Sequence[int]) -> list[str]:
    if not table.has_header:
        return [str(number) for number in range(1, len(columns) + 1)]
    headings = [table.headings[column] for column in columns]
    one_question = len({heading.question for heading in headings}) == 1 and len(headings) > 1
    labels = [(one_question and heading.part) or heading.name for heading in headings]
    if "" in labels:
        raise InputError(
            f"{table.cell(0, columns[labels.index('')])}: this column has numbers and no name. "
            "Name it in the header, or delete it."
        )
    label, uses = Counter(labels).most_common(1)[0]
    if uses > 1:
        raise table.error(f"the header has {quoted(label)} twice. Rename or delete one column.")
    return labels


def _row_labels(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [str(number) for number in range(1, len(table.body) + 1)]
    rows: dict[str, int] = {}
    for row, label in enumerate(table.body.column(column).texts()):
        if not label:
            raise InputError(f"{table.cell(row, column)}: the item has no name. Name it.")
        if rows.setdefault(label, row) != row:
            raise InputError(
                f"{table.cell(row, column)}: {quoted(label)} is in {table.body.unit} "
                f"{table.body.row_numbers[rows[label]]} too. Keep one, or rename one."
            )
    return list(rows)


def _values_named(table: Table, columns: Sequence[int]) -> str | None:
    named = {values_named(table.headings[c].question or table.headings[c].name) for c in columns}
    return named.pop() if len(named) == 1 else None
