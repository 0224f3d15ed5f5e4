"""Readings in which a row is a voter's numbers, or an item's."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from rankagg_core import Heading, Reading
from rankagg_plugins.layouts._column import Column, indices, tell_rows_apart, without
from rankagg_plugins.layouts._direction import Numbers, with_values
from rankagg_plugins.layouts._numbers import rank_share
from rankagg_plugins.layouts._rows import grouped_column, label_column, with_row_facts
from rankagg_plugins.layouts._summaries import without_totals
from rankagg_plugins.layouts._value_columns import Choice, item_columns, voter_columns
from rankagg_plugins.layouts._view import CLOSE, SIGN, WORD, View, varied
from rankagg_plugins.layouts._words import is_cost, is_question, numbered_hint, sums_up

_NAMES_LOOKED_AT = 300
_MOST_ITEMS = 100_000
# People rank, and are ranked: on a leaderboard, each row is a user.
_PEOPLE = ("user", "person", "member", "participant", "subject", "worker")
_CERTAIN = 10


def readings(view: View) -> Iterator[Reading]:
    """Both ways to read a block of numbers. The likelier has the block's full weight."""
    given = view.given
    if not view.allows("voters", "items"):
        return
    if class_row := _class_row(view):
        view = View(view.table.take(np.arange(len(view.table)) != class_row[0]), given)
    said = [Choice(view.at(given.use))] if given.use else []
    if said and not given.layout and not any(column.numeric for column in said[0].columns):
        return
    across, down = [], []
    if given.layout == "voters" or not (given.layout or given.item or class_row):
        across = said or list(item_columns(view))
    by_voter = given.voter or given.count or isinstance(given.classes, int)
    if given.layout == "items" or not (given.layout or by_voter):
        down = said or list(voter_columns(view))
    if not given.layout:
        across, down = ([c for c in own if c.columns[1:] or class_row] for own in (across, down))
    along, below = _rank_shares(view, across, down)
    lead = 0.0
    if across and down:
        lead = _for_voters(view, across[0].columns, down[0].columns, along, below)
    weight = SIGN + WORD * (max(along, below) > 0.5) + _CERTAIN * bool(class_row)
    for choice in across:
        reading = view.reading(weight + min(lead, 0) + choice.weight, choice.doubt, layout="voters")
        yield from _by_voter(view, varied(reading, use=choice.columns), along > 0.5)
    for choice in down:
        reading = view.reading(weight - max(lead, 0) + choice.weight, choice.doubt, layout="items")
        classes = class_row[1] if class_row else given.classes
        skip = given.skip | set(indices(down[-1].columns)) - set(indices(choice.columns))
        yield from _by_item(view, varied(reading, use=choice.columns, classes=classes, skip=skip))


def _by_voter(view: View, reading: Reading, ranks: bool) -> Iterator[Reading]:
    columns = view.at(reading.schema.use)
    values = view.numbers(columns)
    for own in with_row_facts(view, reading):
        names: list[str] = []
        for label in view.at(own.schema.voter[:1]):
            names = _texts(label)
            own = without_totals(own, label.index, names, values[: len(names)])
            # A voter with several rows of scores suggests a long table.
            own = varied(own, -WORD * (label.hint == "voter" and not (ranks or label.is_distinct)))
        yield from with_values(view, own, Numbers(values, columns, names))


def _by_item(view: View, reading: Reading) -> Iterator[Reading]:
    columns = view.at(reading.schema.use)
    label = label_column(view, "item", columns)
    labels = view.at(view.given.item) or ([label] if label else [])
    values = view.table.take(slice(_MOST_ITEMS)).numbers(indices(columns))
    ways = [varied(reading, item=labels)]
    if labels:
        names = _texts(labels[0])
        ways = [without_totals(ways[0], labels[0].index, names, values[: len(names)])]
    if labels and not tell_rows_apart(labels):
        doubt = f"the column {labels[0].name!r} names some items in several rows."
        others = [c for c in without(view.free, labels + columns) if c.labels and not c.is_dated]
        others.sort(key=lambda column: (column.numeric, column.is_distinct))
        wider = ([*labels, *more] for size in (1, 2) for more in combinations(others[:8], size))
        enough = list(filter(tell_rows_apart, wider))
        enough = [own for own in enough if len(own) == len(enough[0])][:2]
        ways = [varied(ways[0], 0, doubt, item=own) for own in enough] + [varied(ways[0], -CLOSE)]
        if enough and len(enough[0]) == len(labels) + 1 and not enough[0][-1].is_distinct:
            ways.append(varied(ways[-1], 0, doubt, split=view.given.split or enough[0][-1].index))
    top = view.table.take(slice(_MOST_ITEMS))
    overall = [
        top.numbers([c.index])[:, 0] * (-1 if c.hint == "rank" else 1)
        for c in without(view.columns, columns)
        if c.numeric and not view.is_pinned
        if c.hint == "rank" or (sums_up(c.name) and not is_cost(c.name))
    ]
    numbers = Numbers(values.T, columns, [c.name for c in columns], overall=overall)
    for way in ways:
        yield from with_values(view, way, numbers)


def _texts(column: Column) -> list[str]:
    rows = column.rows
    return [rows.texts[code] for code in rows.codes[:_NAMES_LOOKED_AT, column.index].tolist()]


def _class_row(view: View) -> tuple[int, str] | None:
    """The row, first or last, that gives the class of each column's voter, and its name."""
    table, wanted = view.table, view.given.classes
    for row in (0, len(table) - 1) if len(table) > 1 and not isinstance(wanted, int) else ():
        label = int((table.codes[row] > 0).argmax())
        name = table.row(row)[label]
        if name == wanted:
            return row, name
        if wanted is None and Heading(name).hint == "class" and view.allows("items"):
            # Or is this a vote by someone called Group?
            words = table.take([row]).is_word[0] & [c.numeric for c in view.columns]
            if view.given.layout or view.columns[label].hint == "item" or words[label + 1 :].any():
                return row, name
    return None


def _rank_shares(view: View, across: list[Choice], down: list[Choice]) -> tuple[float, float]:
    """How many of the rows are exact ranks, and how many of the columns."""
    if view.given.values == "scores":
        return 0, 0
    tall = view.table.take(slice(_MOST_ITEMS))
    along = (rank_share(view.numbers(choice.columns)) for choice in across)
    below = (rank_share(tall.numbers([c.index for c in own if c.numeric]).T) for own, *_ in down)
    return max(along, default=0), max(below, default=0)


def _for_voters(
    view: View, items: list[Column], voters: list[Column], along: float, below: float
) -> float:
    """How much more speaks for a row per voter than for a row per item."""
    if grouped_column(view, view.free):
        return _CERTAIN
    if {name.casefold() for name in view.given.grouped} & {c.name.casefold() for c in voters}:
        return -_CERTAIN
    label = label_column(view, "item", voters)
    words = _words_for_voters(view, items, label)
    if (along > 0.5) != (below > 0.5):
        structure = SIGN + WORD if along > below else -SIGN - WORD
    elif max(along, below) == 1 > min(along, below):
        structure = WORD if along > below else -WORD
    else:
        structure = 0
    if abs(words) > WORD:  # A column called voter.
        return words + max(structure, -SIGN)
    return structure + words


def _words_for_voters(view: View, columns: list[Column], label: Column | None) -> float:
    voters, items = view.hinted("voter"), [c for c in view.hinted("item") if c.textual]
    measured = any((c.values % 0.5).any() for c in columns)
    if voters and not items:
        # On a leaderboard, a row is a user, or has a source beside its own name.
        people = voters[0].heading.words.startswith(_PEOPLE)
        beside = label and label.hint != "voter" and label.is_distinct and not voters[0].is_distinct
        unsure = (measured and (people or beside)) or (people and view.hinted("rank"))
        return CLOSE if unsure else SIGN + WORD
    if len({c.heading.question for c in columns}) == 1 and is_question(columns[0].heading.question):
        return WORD if measured or items else SIGN + WORD
    rows = label.labels[:_NAMES_LOOKED_AT] if label and label.textual else []
    row_hints = set(map(numbered_hint, rows))
    column_hints = {numbered_hint(column.name) for column in columns}
    if view.hinted("item", "rank") or row_hints == {"item"} or (rows and column_hints == {"voter"}):
        return -WORD
    if row_hints <= {"voter"} or column_hints == {"item"} or (label and label.is_dated):
        return WORD
    # Beside measurements, a count is more likely one of cases than of voters.
    return WORD if view.hinted("class", *["count"] * (not measured)) else -CLOSE * measured
