"""Tells the columns of ranks or scores from IDs, years, totals and other numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rankagg_plugins.layouts._column import SMALLEST_ID, Column, in_order, indices, named, without
from rankagg_plugins.layouts._numbers import (
    is_sum_or_mean,
    look_like_ranks,
    rank_share,
    sample,
    stands_apart,
)
from rankagg_plugins.layouts._view import CLOSE, WORD, View
from rankagg_plugins.layouts._words import (
    is_fact,
    is_judgement,
    is_question,
    numbered,
    sums_up,
    values_named,
)

_MOST_TRIED = 20
_STARTS_AS_NUMBER = re.compile(r"[-+<>~≈(]?\d+[.,]\d+(?![\w.])")
# Said to be ranks, numbers may run to this many times the number of places.
_WIDEST_HOLES = 3
# Names that are bookkeeping more often than not, and so are asked about where the numbers fit.
_DOUBTFUL = re.compile(r".*time|round|day|month|notes?|progress|feedback|weight")


class Choice(NamedTuple):
    """Columns that may hold the values."""

    columns: list[Column]
    weight: float = 0
    doubt: str = ""


def plain_columns(view: View) -> list[Column]:
    """The free columns of numbers that nothing marks as something else."""
    columns = view.numeric(None)
    if not columns and view.given.values and view.given.layout in ("voters", "items"):
        return view.numeric("aside")
    # With both "Maths score" and "Maths rank", one kind is enough.
    kinds = {c: values_named(c.name) for c in columns if not c.heading.question}
    if {"ranks", "scores"} <= set(kinds.values()):
        return [c for c in kinds if kinds[c] == (view.given.values or "ranks")]
    return columns


def item_columns(view: View) -> Iterator[Choice]:
    """The items' columns, where a row is a voter."""
    if grids := _questions(view):
        doubt = f"it has answers to several questions: {named(grids)}."
        for columns in grids.values():
            ranks = view.given.values != "scores" and look_like_ranks(view.numbers(columns))
            rivals = [g for g in grids.values() if not ranks or look_like_ranks(view.numbers(g))]
            yield Choice(columns, WORD * ranks, doubt * (len(rivals) > 1))
        return
    for choice in _by_ranks(view) or _by_scale(view, across=True):
        empty = [c for c in view.hinted(None) if not c.filled and c.index > choice.columns[0].index]
        unranked = [c for c in empty if c.heading.name and not is_question(c.name)]
        yield choice._replace(columns=in_order(with_spoilt(view, choice.columns) + unranked))


def voter_columns(view: View) -> Iterator[Choice]:
    """The voters' columns, where a row is an item."""
    for choice in _by_scale(view, across=False):
        yield choice._replace(columns=with_spoilt(view, choice.columns))


def _questions(view: View) -> dict[str, list[Column]]:
    """The parts of each survey question that is a grid of numbers."""
    parts = defaultdict(list)
    for column in view.free:
        parts[column.heading.question].append(column)
    grids = {question: own for question, own in parts.items() if sum(c.numeric for c in own) > 1}
    ranked = [q for q, own in grids.items() if q and look_like_ranks(view.numbers(own))]
    return {q: own for q, own in grids.items() if q in ranked or is_question(q)}


def _by_ranks(view: View) -> list[Choice]:
    """The columns that make most rows exact ranks, if any make most of them so.

    This finds an item called Time, and passes over a column of shoe sizes.
    """
    if view.given.values == "scores" or not view.has_header:
        return []
    everything = sample(view.numbers(view.columns))

    def share(columns: list[Column]) -> float:
        return rank_share(everything[:, indices(columns)]) if columns[1:] else 0.0

    plain = plain_columns(view)
    largest = len(view.free) * (_WIDEST_HOLES if view.given.values else 1)
    fitting = [c for c in view.free if c.numeric and np.median(c.values) <= largest]
    others = [c for c in without(fitting, plain) if c.hint not in (None, "class", "name")]
    additions = [[], *([c] for c in others[:_MOST_TRIED]), others]
    best = max((in_order(plain + more) for more in additions), key=share)
    # Row numbers among ranks pass for ties.
    if best[2:] and best[0].is_serial and len(everything) > 3 and share(best[1:]) >= share(best):
        best = best[1:]
    core = in_order(set(plain) & set(fitting))
    smaller = [in_order(core + more) for more in additions]
    if not view.given.values:
        smaller += [core[a : len(core) - b] for a in range(3) for b in range(3)] + _families(core)
    # A column with an ordinary name goes only if nearly every row is ranks without it.
    exact = [own for own in smaller if share(own) > max(0.9, share(best) + 0.25)]
    exact = [own for own in exact if not (own[0].is_serial and own[1:] in exact)]
    exact = sorted(exact, key=len, reverse=True) if len(everything) > 2 else []
    apart = [own for k, own in enumerate(exact) if not any(set(own) & set(e) for e in exact[:k])]
    if share(best) <= 0.5:
        doubt = "several groups of columns hold ranks." * (len(apart) > 1)
        return [Choice(own, 0, doubt) for own in apart]
    if apart and len(everything) > 3:
        doubt = f"more rows are exact ranks without {named(in_order({*best} - {*apart[0]}))}."
        return [Choice(apart[0], 0, doubt), Choice(best, -CLOSE)]
    ranks = everything[:, indices(best)]
    for column in (c for c in best if c.is_constant and len(ranks) > _MOST_TRIED):
        if ((ranks == column.values[0]).sum(axis=1) > 1).mean() > 0.5:
            doubt = f"{column.name!r} is the same in every row, and may be no item."
            return [Choice([c for c in best if c is not column], 0, doubt), Choice(best, -CLOSE)]
    # The same count on every row would say nothing, so this is an item that is always last.
    last = [c for c in others if set(c.values) == {len(best) + 1}]
    last = [c for c in last if _DOUBTFUL.fullmatch(c.heading.words)]
    return [Choice(in_order(best + last))]


def _families(columns: list[Column]) -> list[list[Column]]:
    """The columns that differ only in their last number, as Q1_1 and Q1_2 do."""
    found = defaultdict(list)
    for column in columns:
        stem, numbers = numbered(column.heading)
        found[stem, *numbers[:-1]].append(column)
    return [own for own in found.values() if own[1:]][:_MOST_TRIED]


def _by_scale(view: View, across: bool) -> list[Choice]:
    """The plain columns. One unlike the rest, or a named one like them, makes a question."""
    members = {name.casefold() for name in view.given.grouped}
    said = view.given.low_is_better | view.given.high_is_better
    numeric = [c for c in view.free if c.numeric]
    vouched = [c for c in numeric if c.name.casefold() in members or c.name in said]
    if not (columns := in_order(_without_computed(view, plain_columns(view)) + vouched)):
        return []
    odd = without(_odd(view, columns, across), vouched)
    rest = without(columns, odd)
    if odd and len(rest) == 1:
        return [Choice(columns, -WORD, f"the numbers in {named(odd)} may be no ranks or scores.")]
    if odd and rest:
        doubt = f"the numbers in {named(odd)} are unlike the others, and may be no ranks or scores."
        ways = [rest, *(in_order([*rest, c]) for c in odd[:3] if odd[1:] and across), columns]
        return [Choice(own, -CLOSE * (own is not rest), doubt) for own in ways]
    low, high = min(c.values.min() for c in columns), max(c.values.max() for c in columns)
    alike = [c for c in without(numeric, columns) if c.hint not in (None, "class", "name")]
    alike = [c for c in alike if low <= np.median(c.values) <= high and not c.is_serial]
    if across:
        inside = range(columns[0].index, columns[-1].index)
        columns = in_order(columns + [c for c in alike if c.index in inside or c.hint == "item"])
    whole = all(c.is_whole for c in columns)
    alike = [c for c in without(alike, columns) if c.is_whole == whole]
    alike = [c for c in alike if c.index > columns[0].index]
    if more := [c for c in alike if c.hint == "voter" or _DOUBTFUL.fullmatch(c.heading.words)]:
        doubt = f"the numbers in {named(more)} are like the others, though the name suggests not."
        return [Choice(in_order(columns + more), 0, doubt), Choice(columns, -CLOSE, doubt)]
    return [Choice(columns)]


def _without_computed(view: View, columns: list[Column]) -> list[Column]:
    """Leave out a leading column of row numbers, and a first or last one of sums or means."""
    if len(columns) < 3 or not view.has_header:
        return columns
    values = view.numbers(columns)
    # Beside columns of ranks, 1, 2, 3, … is one more ranking.
    numbering = columns[0].is_serial and len(values) > 4 and columns[0] is view.free[0]
    if numbering and not look_like_ranks(values[:, 1:].T):
        columns, values = columns[1:], values[:, 1:]
    for k in (len(columns) - 1, 0):
        if is_sum_or_mean(values[:, k], np.delete(values, k, axis=1)):
            return columns[:k] + columns[k + 1 :]
    return columns


def _odd(view: View, columns: list[Column], across: bool) -> list[Column]:
    """The columns of whole numbers that stand apart from the rest, or are on another scale."""
    size, whole = len(view.rows), [c for c in columns if c.is_whole]
    labels = [c.index for c in view.columns[: columns[len(columns) // 2].index] if c.textual]
    odd = [c for c in whole if labels and c.index < labels[-1]]
    years = [c for c in whole if 1900 <= c.values.min() <= c.values.max() <= 2100]
    odd += years if 2 * len(years) < len(columns) else []
    edges = [c for c in (columns[0], columns[-1]) if c in whole]
    odd += [c for c in edges if c.is_constant and size > 4 and not across]
    measured = [c for c in columns if 2 * np.count_nonzero(c.values % 1) > len(c.values)]
    if across and len(measured) > max(len(columns) - len(whole), 2) / 2 and size > 1:
        first, high = measured[0].index, 2 * max(c.values.max() for c in measured)
        odd += [c for c in whole if c.index < first or size > 4 or c.values.max() > high]
    if columns[0] in whole and not labels and view.has_header and size > 2:
        rising = (np.diff(columns[0].values) > 0).all() and len(columns[0].values) == size
        odd += [columns[0]] * bool(rising and (columns[0].is_serial or size > 5) and across)
    if not across and size <= 100_000:
        ranks = [c for c in whole if size > 3 and look_like_ranks(c.values[None])]
        if 2 * len(ranks) > len(columns):
            large = [c for c in columns if np.median(c.values) > _WIDEST_HOLES * size]
            return in_order(odd + large)
        odd += [c for c in ranks if c.is_serial or (len(ranks) == 1 and len(whole) < len(columns))]
        if view.given.values == "scores":
            odd += [c for c in columns if values_named(c.name) == "ranks"]
        odd += _facts(view, columns)
    rising_scale = sorted(columns, key=lambda c: float(np.median(c.values)))
    top = -np.inf
    for k, column in enumerate(rising_scale):
        holes = _WIDEST_HOLES * len(columns) * (top <= len(columns))
        bar = max(2 * abs(top) + 1, holes if across else SMALLEST_ID)
        if size > 1 and 2 * k >= len(columns) and np.median(column.values) > bar:
            odd += [c for c in rising_scale[k:] if c.is_whole and (across or c.is_distinct)]
            break
        top = max(top, column.values.max())
    return in_order(odd)


def _facts(view: View, columns: list[Column]) -> list[Column]:
    """Beside the tasks of a leaderboard stand summaries, and facts on a scale of their own."""
    summaries = [c for c in columns if sums_up(c.name)]
    facts = [c for c in columns if is_fact(c.name)]
    if 2 * sum(c.is_whole for c in columns) < len(columns):  # Among measurements, a count.
        facts += [c for c in columns if c.is_whole and not is_judgement(c.name)]
    rest = view.numbers(without(columns, facts)).T
    apart = [c for c in facts if stands_apart(np.median(c.values, keepdims=True), rest)]
    return apart + summaries * (2 * len(summaries) < len(columns))


def with_spoilt(view: View, columns: list[Column]) -> list[Column]:
    """Add the columns that look like text only for stray words, or for two numbers a cell.

    They are then refused at the first such cell, and not passed over.
    """
    if not columns:
        return []
    first, last, rows = columns[0].index, columns[-1].index, view.rows

    def is_spoilt(column: Column) -> bool:
        numbers, labels = rows.is_number[:, column.index].sum(), column.labels[:_MOST_TRIED]
        if not column.is_dated and all(map(_STARTS_AS_NUMBER.match, labels)):
            return True
        if len(rows) == 1:
            return first < column.index <= last + 1 and not is_question(column.name)
        if first < column.index < last:
            return bool(numbers)
        return column.index > last and 5 * numbers >= column.filled

    return in_order(columns + [c for c in view.hinted(None) if c.textual and is_spoilt(c)])
