"""Tells the columns of ranks or scores from IDs, years, totals and other numbers."""

from collections import defaultdict

import numpy as np

from rankagg_core._interfaces.reading.cells import Kind
from rankagg_core._io.table.evidence import (
    is_serial,
    is_sum_or_mean,
    look_like_ranks,
    rank_share,
    sample,
)
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.words import Role, is_quantity, is_question, values_named
from rankagg_core._model.ranking import Floats
from rankagg_core._support.wording import listed

_NEVER_ITEMS = (Role.CLASS, Role.VOTER, Role.NAME)
_MOST_DOUBTS = 20
# Said to be ranks, numbers may run to this many times the number of columns.
_WIDEST_HOLES = 3


def plain_columns(table: Table) -> list[int]:
    """The numeric columns that nothing marks as something else."""
    if not table.has_header:
        return table.numeric
    columns = table.with_role(None, among=table.numeric)
    if not columns and table.options.values and table.options.layout in ("voters", "items"):
        return table.with_role(Role.ASIDE, among=table.numeric)
    if columns and columns[0] == table.columns[0] and not table.headings[columns[0]].name:
        columns = columns[1:]
    # With both "Maths score" and "Maths rank", one kind is enough.
    named = {c: values_named(table.name(c)) for c in columns if not table.headings[c].question}
    if {"ranks", "scores"} <= set(named.values()):
        return [c for c in named if named[c] == (table.options.values or "ranks")]
    return columns


def item_columns(table: Table) -> list[int]:
    """The items' columns, where a row is a voter."""
    if grid := _question_columns(table):
        question = table.headings[grid[0]].question
        return [c for c in table.columns if table.headings[c].question == question]
    columns = _with_stray_words(table, _by_rank_evidence(table) or _by_position(table))
    return sorted(columns + _unranked(table, columns[0])) if columns else []


def voter_columns(table: Table) -> list[int]:
    """The voters' columns, where a row is an item."""
    return _with_stray_words(table, _without_computed(table, plain_columns(table)))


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
    largest = len(table.columns) * (_WIDEST_HOLES if table.options.values else 1)
    fits = (values <= largest).sum(axis=0) > (values > largest).sum(axis=0)
    plain = plain_columns(table)
    core = [c for c in plain if fits[c]]
    doubts = [c for c in table.numeric if fits[c] and table.roles[c] not in (None, *_NEVER_ITEMS)]
    doubts = [c for c in doubts if c not in plain]
    additions = [[], *([c] for c in doubts[:_MOST_DOUBTS]), doubts]
    best, share = _most_like_ranks(values, [sorted(plain + more) for more in additions])
    if share > 0.5:
        # The same count on every row would say nothing, so this is an item that is always last.
        last = (np.isnan(values) | (values == len(best) + 1)).all(axis=0)
        return sorted(
            {*best, *(c for c in table.numeric if last[c] and is_quantity(table.name(c)))}
        )
    # A column with an ordinary name goes only if nearly every row is ranks without it.
    smaller = [sorted(core + more) for more in additions] + [core[1:], core[:-1]]
    best, share = _most_like_ranks(
        values, smaller[: len(additions) if table.options.values else None]
    )
    return best if share > 0.9 and len(values) > 2 else []


def _most_like_ranks(values: Floats, choices: list[list[int]]) -> tuple[list[int], float]:
    shares = [rank_share(values[:, choice]) if choice[1:] else 0.0 for choice in choices]
    return choices[int(np.argmax(shares))], max(shares)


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
        if (columns[0] < c < columns[-1] or table.roles[c] is Role.ITEM)
        and table.roles[c] not in (None, *_NEVER_ITEMS)
        and low <= np.nanmedian(table.body.values([c])) <= high
    ]
    return sorted({*columns, *between})


def _without_computed(table: Table, columns: list[int]) -> list[int]:
    """Leave out a leading column of row numbers and a closing one of sums or means."""
    if len(columns) < 3 or not table.has_header:
        return columns
    values = table.body.values(columns)
    if is_sum_or_mean(values[:, -1], values[:, :-1]):
        columns = columns[:-1]
    numbering = columns[0] == table.columns[0] and is_serial(values[:, 0])
    # Beside columns of ranks, 1, 2, 3, … is one more ranking.
    return columns[1:] if numbering and not look_like_ranks(values[:, 1:].T) else columns


def _with_stray_words(table: Table, columns: list[int]) -> list[int]:
    """Add columns that have so many words among their numbers as to look like text.

    They are then refused at the first word, and not passed over.
    """
    if not columns:
        return []
    body = table.body
    numbers = (body.kinds >= Kind.NUMBER).sum(axis=0)

    def is_spoilt(column: int) -> bool:
        if len(body) == 1:
            return columns[0] < column <= columns[-1] + 1 and not is_question(table.name(column))
        if columns[0] < column < columns[-1]:
            return bool(numbers[column])
        return column > columns[-1] and 5 * numbers[column] >= body.filled[column]

    return sorted([*columns, *filter(is_spoilt, table.with_role(None, among=table.textual))])


def _unranked(table: Table, first: int) -> list[int]:
    """The items that nobody ranked: named columns, after the first item, that are all blank."""
    used = {*table.textual, *table.numeric}
    blank = [c for c in table.with_role(None) if c > first and c not in used]
    return [c for c in blank if table.headings[c].name and not is_question(table.name(c))]
