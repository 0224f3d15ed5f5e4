"""Almost any table of words can be read as orders. These refuse the unlikely readings."""

from itertools import pairwise

from rankagg_core._interfaces.reading.cells import ordinal
from rankagg_core._io.table.direction import grade, worth
from rankagg_core._io.table.evidence import share_with_repeats
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.words import Role, is_question, stem
from rankagg_core._support.wording import listed


def refuse_grades(table: Table, shared: list[int]) -> None:
    """Grades such as Good or `7 pts` recur across columns, just as the items of orders do."""
    if table.options.layout or not (table.has_header and shared):
        return
    labels = [label for label in table.body.column(shared[0]).names if label]
    grades = sum(bool(grade(label)) or label[0].isdigit() for label in labels)
    first = table.columns[0]
    by_item = table.roles[first] is Role.ITEM and table.body.is_distinct(first)
    if by_item or 2 * grades > len(labels):
        raise table.error(
            f"cells such as {listed(labels[:3])} could be grades or items. Replace grades with "
            "plain numbers. If they are items, best first, use --layout orders."
        )


def refuse_lost_place(table: Table, columns: list[int], shared: list[int]) -> None:
    """A column beside the orders may be one more place, which all voters fill alike."""
    body, placed = table.body, _are_placed(table, columns)
    # Where names follow a pattern, a column that breaks it is in doubt only if it has items.
    patterned = placed or len({stem(table.headings[c].name) for c in columns}) == 1
    for column in table.with_role(None, among=table.textual):
        before = column == min(columns) - 1 and not (placed or body.is_distinct(column))
        if not (before or column == max(columns) + 1):
            continue
        if column not in shared and (patterned or is_question(table.name(column))):
            continue
        wider = body.codes[:, [*columns, column]]
        if share_with_repeats(wider) == share_with_repeats(wider[:, :-1]):
            raise table.error(
                f"the column {table.listed([column])} could be one more place in the orders. "
                "Call the places 1st, 2nd, 3rd and so on, or leave it out with --skip-column."
            )


def refuse_worst_first(table: Table, columns: list[int]) -> None:
    """Headings such as `Worst, Best` or `1 point, 2 points` run the other way."""
    worths = [worth(_title(table, column)) for column in columns]
    if not _are_placed(table, columns) and any(left < right for left, right in pairwise(worths)):
        raise table.error(
            f"orders are read best first, and the columns {table.listed(columns)} seem to run "
            "another way. Call the best one 1st, the next 2nd, and so on."
        )


def _are_placed(table: Table, columns: list[int]) -> bool:
    return sum(ordinal(_title(table, column)) is not None for column in columns) > 1


def _title(table: Table, column: int) -> str:
    return table.headings[column].part or table.headings[column].name
