"""Tells the columns of ranks or scores from IDs, years, totals and other numbers."""

from collections import defaultdict

import numpy as np

from rankagg_core._reading.phrases import listed
from rankagg_core._reading.table.cells import Kind
from rankagg_core._reading.table.evidence import (
    is_serial,
    is_sum_or_mean,
    look_like_ranks,
    rank_share,
    sample,
)
from rankagg_core._reading.table.table import Table
from rankagg_core._reading.table.words import Role, is_question

_NEVER_ITEMS = (Role.CLASS, Role.VOTER, Role.NAME)
_MOST_DOUBTS = 20


def plain_columns(table: Table) -> list[int]:
    """The numeric columns that nothing marks as something else."""
    if not table.has_header:
        return table.numeric
    columns = table.with_role(None, among=table.numeric)
    if columns[:1] == table.columns[:1] and columns and not table.headings[columns[0]].name:
        return columns[1:]
    return columns


def item_columns(table: Table) -> list[int]:
    """The items' columns, where a row is a voter."""
    columns = _question_columns(table) or _by_rank_evidence(table) or _by_position(table)
    return _with_unranked(table, columns) if columns else []


def voter_columns(table: Table) -> list[int]:
    """The voters' columns, where a row is an item."""
    return _without_computed(table, plain_columns(table))


def _question_columns(table: Table) -> list[int]:
    """The parts of the one survey question that is a grid."""
    grids = defaultdict(list)
    for column in table.numeric:
        grids[table.headings[column].question].append(column)
    found = {q: columns for q, columns in grids.items() if q and is_question(q) and columns[1:]}
    if len(found) > 1 and table.options.values != "scores":
        found = {q: c for q, c in found.items() if look_like_ranks(table.body.values(c))} or found
    if len(found) > 1:
        raise table.error(
            f"it has answers to several questions: {listed(list(found))}. "
            "Leave out all but one with --skip-column QUESTION."
        )
    return next(iter(found.values()), [])


def _by_rank_evidence(table: Table) -> list[int]:
    """The choice of columns that makes most rows exact ranks, if any makes most of them so.

    This finds an item called Time, and passes over a column of shoe sizes.
    """
    if table.options.values == "scores" or not table.has_header or not table.numeric:
        return []
    values = sample(table.body.values(list(range(len(table.headings)))))
    most = len(table.columns)
    fits = (values <= most).sum(axis=0) > (values > most).sum(axis=0)
    plain = plain_columns(table)
    core = [c for c in plain if fits[c]]
    doubts = [c for c in table.numeric if fits[c] and table.roles[c] not in (None, *_NEVER_ITEMS)]
    choices = [plain, core, *(sorted([*core, c]) for c in doubts[:_MOST_DOUBTS])]
    choices += [sorted(core + doubts), core[1:], core[:-1]]
    choices = [choice for choice in choices if len(choice) > 1 and choice]
    shares = [rank_share(values[:, choice]) for choice in choices]
    if not choices or max(shares) <= 0.5:
        return []
    best = choices[int(np.argmax(shares))]
    # A plain column goes only on strong evidence: with it few rows are ranks, and without it all.
    if set(plain) - set(best) and (shares[0] > 0.5 or max(shares) < 0.9 or len(values) < 3):
        return plain if set(core) - set(best) or shares[0] > 0.5 else best
    return best


def _by_position(table: Table) -> list[int]:
    """The plain columns, and any between them that has numbers of the same size."""
    columns = _without_computed(table, plain_columns(table))
    if not columns:
        return []
    values = table.body.values(columns)
    low, high = np.nanmin(values), np.nanmax(values)
    between = [
        c
        for c in table.numeric
        if columns[0] < c < columns[-1]
        and table.roles[c] not in (None, *_NEVER_ITEMS)
        and low <= np.nanmedian(table.body.values([c])) <= high
    ]
    return sorted(columns + between)


def _without_computed(table: Table, columns: list[int]) -> list[int]:
    """Leave out a leading column of row numbers and a closing one of sums or means."""
    if len(columns) < 3 or not table.has_header:
        return columns
    values = table.body.values(columns)
    if is_sum_or_mean(values[:, -1], values[:, :-1]):
        columns = columns[:-1]
    leading = columns[0] == table.columns[0] and len(values) > 4
    return columns[1:] if leading and is_serial(values[:, 0]) else columns


def _with_unranked(table: Table, columns: list[int]) -> list[int]:
    """Add the items that nobody ranked, and columns that stray words made look like text."""
    question = table.headings[columns[0]].question
    has_numbers = (table.body.kinds >= Kind.NUMBER).sum(axis=0)
    textual, numeric = set(table.textual), set(table.numeric)

    def belongs(column: int) -> bool:
        heading, inside = table.headings[column], columns[0] < column < columns[-1]
        if question and is_question(question):
            return heading.question == question
        if column in numeric or table.roles[column]:
            return False
        if column in textual:
            return inside and bool(has_numbers[column] or len(table.body) == 1)
        return column > columns[0] and not is_question(heading.name)

    return sorted({*columns, *filter(belongs, table.columns)})
