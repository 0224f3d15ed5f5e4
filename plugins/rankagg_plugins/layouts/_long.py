"""Readings in which a row is one judgement: a voter, an item, and a rank or score."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from rankagg_core import Reading
from rankagg_plugins._arrays import Floats
from rankagg_plugins.layouts._column import Column, indices, joint_keys, named, tell_rows_apart
from rankagg_plugins.layouts._direction import Numbers, with_values
from rankagg_plugins.layouts._numbers import look_like_ranks, rank_share
from rankagg_plugins.layouts._rows import grouped_column, label_column
from rankagg_plugins.layouts._summaries import without_totals
from rankagg_plugins.layouts._value_columns import plain_columns, with_spoilt
from rankagg_plugins.layouts._view import BEHIND, CLOSE, SIGN, WORD, View, varied
from rankagg_plugins.layouts._words import is_cost, is_judgement

_MOST_KEYS = 7
_MOST_VALUES = 4
_VOTERS_LOOKED_AT = 100
_MOST_CELLS = 2_000_000
_MOST_KEPT = 3
_NEARLY = 0.75


def readings(view: View) -> Iterator[Reading]:
    """Each choice of item, voter and value that gives a voter one row for an item."""
    given = view.given
    if not view.allows("long") or isinstance(given.classes, str):
        return
    if given.use and not (given.layout or any(c.numeric for c in view.at(given.use))):
        return
    if len(view.rows) < 2 and not (given.layout or given.item or view.hinted("rank", "score")):
        return
    keys = _keys(view)
    for start in view.with_classes(view.reading(0, layout="long")):
        classes = view.at([start.schema.classes] if isinstance(start.schema.classes, int) else [])
        for item in [view.at(given.item)] if given.item else _items(view, keys):
            others = [c for c in keys if c not in item]
            for reading in _with_voters(view, varied(start, item=item), classes, others):
                for own in _with_zero(view, reading, item[0]):
                    yield from _with_values(view, own, classes)


def _with_zero(view: View, reading: Reading, item: Column) -> list[Reading]:
    """Among items that are numbered from 180, 0 may stand for no choice."""
    numbers = np.unique(item.values) if item.is_whole and not view.is_pinned else np.empty(0)
    if len(numbers) < 2 or numbers[0] or numbers[1] <= len(numbers):
        return [reading]
    reading = varied(reading, doubt=f"0 in {item.name!r} could be an item, or mean no choice.")
    return [varied(reading, where=(*reading.schema.where, (item.index, "0", False))), reading]


def _keys(view: View) -> list[Column]:
    """The columns that could name voters or items, the likeliest first, each grouping once."""
    size, numbers = len(view.rows), view.numeric(None)
    ranks = numbers[1:] and look_like_ranks(view.numbers(numbers))
    few = not (ranks or numbers[_MOST_VALUES:])
    places = [c for own in view.sharing if own[2:] for c in own]
    keys = [
        c
        for c in view.hinted("voter", "item", "query", "name", None, "aside", "class")
        if (c.textual or c.hint or (few and c.is_whole))
        and (c.keys.max() + 1 < size or (c.hint == "voter" and c.textual and view.hinted("item")))
        and c.labels
        and c not in places
        and (c.hint != "class" or view.is_pinned or view.given.classes is not None)
        and (c.hint in ("voter", "item") or not c.is_constant)
    ]
    keys.sort(key=lambda c: (c.hint not in ("voter", "item"), not c.textual, c.is_dated))
    distinct: list[Column] = []
    for column in keys[: 2 * _MOST_KEYS]:
        if column.hint in ("voter", "item") or not any(_same_groups(column, c) for c in distinct):
            distinct.append(column)
    return distinct[:_MOST_KEYS]


def _same_groups(one: Column, other: Column) -> bool:
    joint = joint_keys([one, other], len(one.rows)).max()
    return bool(one.keys.max() == other.keys.max() == joint)


def _items(view: View, keys: list[Column]) -> list[list[Column]]:
    label = label_column(view, "item", [c for own in view.sharing for c in own if c.is_distinct])
    found = [c for c in keys if c.hint in (None, "item", "name", "voter") and not c.is_dated]
    single = label and label.is_distinct and (label.hint != "voter" or view.given.layout)
    return [[c] for c in ([label] if label and single else []) + found if not c.is_constant]


def _with_voters(
    view: View, reading: Reading, classes: list[Column], keys: list[Column]
) -> Iterator[Reading]:
    """The reading with each set of columns that tells its rankings apart."""
    item, said = view.at(reading.schema.item), view.at(view.given.voter)
    fixed = item + classes + said
    hinted = [] if said else [c for c in keys if c.hint == "voter"][:1]
    if not said and (grouped := grouped_column(view, keys)):
        hinted = [grouped]
    if tell_rows_apart(fixed):
        constant = [c for c in hinted if c.is_constant and not view.is_pinned]
        lost = hinted and not (constant or view.is_pinned)
        doubt = f"no two of the voters in {named(hinted)} have an item in common." * bool(lost)
        yield varied(reading, 0, doubt, voter=said or constant)
        if not (said or constant or view.is_pinned):  # The voters' lists may share no item.
            yield from (varied(reading, voter=[c]) for c in keys if c.hint != "query")
        return
    for size in (1, 2, 3):
        found = [list(own) for own in combinations(keys, size) if tell_rows_apart([*fixed, *own])]
        if found:
            break
    if size == 1 and not said and (not hinted or hinted in found):
        yield from (varied(reading, voter=own) for own in found)
        return
    if said or hinted:  # Some rows may just be there twice.
        yield varied(reading, -2 * CLOSE * bool(found), voter=said or hinted)
    elif not found and len(keys) == 1:
        yield varied(reading, voter=keys)
    rows = len(view.rows)  # Rankings of one item each tell rows apart too, but say nothing.
    found = [own for own in found if joint_keys([*said, *own], rows).max() < _NEARLY * rows]
    for own in found[:_MOST_KEPT]:
        voter = said + sorted(own, key=lambda column: column.index)
        doubt = f"it takes {named(voter)} to tell the rankings apart."
        yield varied(reading, 0, doubt, voter=voter)
        for column in own if voter[1:] else ():
            rest = varied(reading, -CLOSE, doubt, voter=[c for c in voter if c is not column])
            if not classes and column.textual:
                yield varied(rest, classes=column.index)
            if column.hint in (None, "name") and column.textual:
                yield varied(rest, -CLOSE, item=[*item, column])
            if column.hint in ("query", "aside") and view.given.split is None:
                yield varied(rest, split=column.index)


def _with_values(view: View, reading: Reading, classes: list[Column]) -> Iterator[Reading]:
    schema = reading.schema
    item, voter = view.at(schema.item), view.at(schema.voter)
    by = voter + view.at([c for c in (schema.classes, schema.split) if isinstance(c, int)])
    plain = [c for c in plain_columns(view) if c not in item + by and not _is_fact(c, by)]
    choices = [view.at(schema.use)] if schema.use else _values(view, item + by, plain)
    several = len(schema.use or set(with_spoilt(view, plain)) - {*item, *by}) > 1
    if not (choices or view.given.values) and voter:
        weight = _weight(view, reading, by, several, 0)
        doubt = "no column has a rank or score, but each voter's rows may be in order."
        yield from [varied(reading, weight - SIGN, doubt, layout="lists")] * bool(weight > SIGN)
    for use in choices:
        values, voters, items = _rankings(view, sorted(by, key=_has_no_cost), item, use)
        share = 0 if view.given.values == "scores" else _rank_share(values)
        own = varied(reading, use=use)
        own = varied(own, _weight(view, own, by, several, share))
        counts = [c for c in view.numeric("count") if c not in use and by]
        if counts and not (schema.count or view.is_pinned):
            own = varied(own, count=counts[:1])
        called = use[0].hint or view.given.use or is_judgement(use[0].name)
        if use[0].is_serial and not called and view.columns[2:]:
            own = varied(own, doubt=f"{use[0].name!r} may just number the rows.")
        if not use[1:]:
            own = without_totals(own, item[0].index, items, values.T)
        names = [c.name for c in use for _ in voters] if use[1:] else voters
        scored = any(c.numeric and c not in use for c in view.hinted("score"))
        for each in _with_queries(view, own, by, share > 0.5):
            yield from with_values(view, each, Numbers(values, use, names, from_zero=scored))


def _has_no_cost(column: Column) -> bool:
    """Of a task and a metric, the metric should name a ranking, as it has the direction."""
    return not any(map(is_cost, column.labels[:_VOTERS_LOOKED_AT]))


def _is_fact(column: Column, voter: list[Column]) -> bool:
    """Whether the numbers count the rows, or are the same throughout a voter's rows."""
    size = len(column.rows)
    groups = joint_keys(voter, size).max()
    if column.is_constant or (column.is_serial and groups) or (groups and column.is_id):
        return True
    return bool(0 < groups < size / 2 and joint_keys([*voter, column], size).max() == groups)


def _values(view: View, keys: list[Column], plain: list[Column]) -> list[list[Column]]:
    kinds = (["rank"], ["score"], ["summary", "count", "aside"])
    ranks, scores, others = ([c for c in view.numeric(*own) if c not in keys] for own in kinds)
    if ranks and scores and ranks[0].is_constant:
        ranks = []
    facts = [c for c in plain_columns(view) if c not in keys]
    others = plain or [c for c in others + facts if c.hint or not (c.is_id and others)]
    if not view.given.layout:
        others = [c for c in others if not c.is_constant]
    order = (scores, others, ranks) if view.given.values == "scores" else (ranks, scores, others)
    found = next(filter(None, order), [])
    return [[c] for c in found[:_MOST_VALUES]] + [found] * (len(found) > 1)


def _weight(view: View, reading: Reading, by: list[Column], several: bool, share: float) -> float:
    """What speaks for these keys. `share` of the voters have exact ranks."""
    size, given = len(view.rows), view.given
    item, voter = view.at(reading.schema.item), view.at(reading.schema.voter)
    items, voters = (joint_keys(own, size).max() + 1 for own in (item, by))
    ranks = SIGN * (share > 0.5) + WORD * (share == 1)
    if given.item and (given.voter or given.use):
        return SIGN + WORD + ranks if voters > 1 or not several else -CLOSE
    weight = {"item": WORD, "name": CLOSE, "voter": -WORD}.get(str(item[0].hint), -item[0].numeric)
    hints = {column.hint for column in voter} | ({"voter"} if given.voter else set())
    weight += WORD * ("voter" in hints) - WORD * ("item" in hints)
    weight -= sum(column.numeric and not column.hint for column in voter)
    # With just these three columns, --layout long takes them in their usual order.
    if given.layout and indices(voter + item) == [0, 1] and len(view.columns) == 3:
        weight += WORD
    if voters == 1:  # One ranking, of which a row per item with several columns has more.
        use = view.at(reading.schema.use)
        if use and use[0].is_serial and not use[0].hint:  # It may just number the rows.
            ranks = -SIGN if view.sharing else 0
        return weight + (-BEHIND if several else SIGN + ranks)
    if items == size or (
        several and items > _NEARLY * size
    ):  # No two voters have an item in common.
        hinted = "voter" in hints or not voter
        return weight + (-BEHIND if several else ranks + (WORD if hinted else -WORD))
    dense = 2 * size > items * voters or "voter" in hints
    return weight + (1 + min(ranks, SIGN) if several else ranks + (SIGN if dense else WORD))


def _rank_share(values: Floats) -> float:
    lengths = (~np.isnan(values)).sum(axis=1)
    return rank_share(values[lengths > 1]) if lengths.mean() > 1.5 and (values > 1).any() else 0.0


def _rankings(
    view: View, voter: list[Column], item: list[Column], use: list[Column]
) -> tuple[Floats, list[str], list[str]]:
    """The first voters' values for each column, with the names of those voters and the items."""
    table = view.table
    if voter and len(table) > len(view.rows):
        codes = table.codes[:, voter[0].index]
        first = list(dict.fromkeys(codes[: len(view.rows)].tolist()))[:_VOTERS_LOOKED_AT]
        table = table.take(np.isin(codes, first))
    table = table.take(slice(_MOST_CELLS // _VOTERS_LOOKED_AT * 5))
    axes = []
    for columns in (voter, item):
        keys = np.zeros(len(table), dtype=np.int64)
        for column in columns:
            joint = keys * len(table.texts) + table.codes[:, column.index]
            keys = np.unique(joint, return_inverse=True)[1]
        rows = np.unique(keys, return_index=True)[1]
        names = [table.texts[table.codes[row, columns[0].index]] if columns else "" for row in rows]
        axes.append((keys, names))
    (voters, voter_names), (items, item_names) = axes
    most = max(min(_VOTERS_LOOKED_AT, _MOST_CELLS // (len(item_names) * len(use))), 1)
    kept, voter_names = voters < most, voter_names[:most]
    values = np.full((len(use), len(voter_names), len(item_names)), np.nan)
    values[:, voters[kept], items[kept]] = table.numbers(indices(use))[kept].T
    return values.reshape(-1, len(item_names)), voter_names, item_names


def _with_queries(view: View, reading: Reading, by: list[Column], ranks: bool) -> Iterator[Reading]:
    """A column may part the table into separate votes: by its name, or as the ranks start again."""
    schema = reading.schema
    item, use = view.at(schema.item), view.at(schema.use)
    others = [c for c in view.free if c not in item + use and c.keys.any()]
    alone = len(by) == 1 and not any(c.textual and c not in item + by for c in view.free)
    found = [c for c in others if c.hint == "query" and not (c in by and alone)]
    if not ranks and view.given.values != "scores" and use[0].is_whole and schema.voter:
        few = [c for c in others if c not in by and c.textual and 2 * c.keys.max() < len(view.rows)]
        for column in few[:_MOST_KEPT]:
            found += [column] * (_rank_share(_rankings(view, [*by, column], item, use)[0]) > 0.5)
    if not found or view.is_pinned or schema.split is not None:
        yield reading
        return
    column = found[0]
    doubt = f"the values of {column.name!r} look like separate votes."
    apart = varied(reading, 0, doubt, voter=[c for c in view.at(schema.voter) if c is not column])
    yield varied(apart, CLOSE, split=column.index)
    for label in column.labels[:_MOST_KEPT]:
        yield varied(apart, where=(*schema.where, (column.index, label, True)))
    yield varied(apart, -CLOSE, voter=list(dict.fromkeys([*view.at(schema.voter), column], 0)))
