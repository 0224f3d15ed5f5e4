"""Readings in which the cells are items, best first: along the rows, or down the columns."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rankagg_core import Heading, Reading
from rankagg_plugins._arrays import Floats
from rankagg_plugins.layouts import _words as words
from rankagg_plugins.layouts._column import Column, in_order, named
from rankagg_plugins.layouts._numbers import could_be_orders, look_like_ranks, share_with_repeats
from rankagg_plugins.layouts._places import families, holds_orders, shape
from rankagg_plugins.layouts._rows import with_row_facts
from rankagg_plugins.layouts._view import BEHIND, CLOSE, SIGN, WORD, View, noted, varied

# Voters do name one candidate twice, but in more rows than this the cells are answers.
_MOST_REPEATS = 0.2
_LOOKED_AT = 5
_FOR_GRADES = "For grades in words, list them all, as in --grades 'good > fair > poor'."
_TWICE = f"many rankings would have an item twice, so the cells may be grades. {_FOR_GRADES}"
_PLACED = 2 * SIGN + WORD


def readings(view: View) -> Iterator[Reading]:
    """Each group of columns that could be the places of orders, or lists."""
    given = view.given
    numbers = given.values or given.low_is_better or given.high_is_better
    if numbers or not view.allows("orders", "lists"):
        return
    if given.item:
        if given.layout or not (given.use or any(c.numeric for c in view.free)):
            doubt = "" if given.layout else "no column has a rank or score."
            yield view.reading(0, doubt, layout="lists", use=given.use or view.numeric("rank")[:1])
        return
    if given.use and given.layout != "lists":
        found = _as_named(view, view.at(given.use))
    else:
        found = _under_header(view) if view.has_header else _without_header(view)
    for reading in found:
        yield from with_row_facts(view, reading) if reading.schema.layout == "orders" else [reading]


def _orders(view: View, columns: list[Column], weight: float, doubt: str = "") -> Reading:
    return view.reading(weight, doubt, layout="orders", use=columns)


def _as_named(view: View, columns: list[Column]) -> Iterator[Reading]:
    if view.given.layout:
        yield _orders(view, columns, 0)
    elif any(column.numeric for column in columns):
        yield from _numbered_items(view, columns)
    else:
        yield _orders(view, columns, SIGN, _grades(view, columns))


def _under_header(view: View) -> Iterator[Reading]:
    groups, taken = view.sharing, set[Column]()
    for columns in families(view):
        placed = words.names_a_place(columns[-1].heading) or words.names_a_place(columns[0].heading)
        if any(column.numeric for column in columns):
            yield from _numbered_items(view, columns)
        elif placed and any(column.labels for column in columns):
            taken.update(columns)
            yield from _with_neighbours(view, columns, _PLACED)
        elif not any(set(own) & set(columns) for own in groups) and columns[0].textual:
            groups = [*groups, columns]
    for column in view.textual(None, "rank", "voter", "item", "aside"):
        if column not in taken and holds_orders(column):
            taken.add(column)
            yield _orders(view, [column], _PLACED)
    for group in (own for own in groups if taken.isdisjoint(own)):
        stems = {words.numbered(column.heading)[0] for column in group}
        columns = group + [c for c in view.hinted(None) if words.numbered(c.heading)[0] in stems]
        # One heading, such as "ranking", may stand over the start of rows that run on.
        start = min((c.index for c in columns if not c.heading.name), default=0) - 1
        columns += [c for c in view.hinted("rank", "item") if c.index == start]
        yield from _either_way(view, in_order(columns))
    columns = [c for c in view.free if c.filled]
    if len(columns) == 1 and columns[0].textual and not taken and view.given.classes is None:
        yield view.reading(SIGN, layout="lists", item=columns)
    elif view.given.layout and not (taken or groups) and (columns := view.hinted(None)):
        text = [c for c in columns if not c.numeric]
        yield from _either_way(view, text if text[1:] else columns, -BEHIND)
    elif columns[1:] and view.hinted("rank") and not (taken or groups or columns[-1].heading.name):
        yield _orders(view, view.hinted("rank", None), SIGN)


def _numbered_items(view: View, columns: list[Column]) -> Iterator[Reading]:
    """Orders and rank vectors look alike, and confusing them inverts every ranking."""
    values, headings = view.numbers(columns), [column.heading for column in columns]
    bare = all(map(words.is_placeholder, headings))
    if view.given.layout or (not bare and sum(h.place is not None for h in headings) > 1):
        names = [c for c in view.textual(None, "item", "name") if c.is_distinct]
        counted = bool(names) and not view.given.layout and _may_be_counts(view, columns, values)
        doubt = f"{named(columns)} may count each item's placings." * counted
        yield from _with_neighbours(view, columns, _PLACED, doubt)
        if counted:
            tally = {"item": names[:1], "use": columns, "values": "scores"}
            yield view.reading(_PLACED + CLOSE, doubt, layout="items", **tally)
    elif columns[1:] and could_be_orders(values) and not np.isnan(values).all():
        years = all(h.name.isdecimal() and int(h.name[:9]) > np.nanmax(values) for h in headings)
        ranks, placed = look_like_ranks(values), words.names_a_place(headings[0])
        if (bare or placed) and not (years or view.hinted("item")):
            yield _orders(view, columns, SIGN + WORD * ranks + CLOSE * (not ranks))
        elif not ranks:
            yield _orders(view, columns, SIGN - 2 * CLOSE)


def _may_be_counts(view: View, columns: list[Column], values: Floats) -> bool:
    """Item numbers come back from row to row and not within one. Counts of medals do neither."""
    codes = _codes(columns)
    distinct = len(np.unique(codes))
    scattered = distinct > codes.size / 2 and np.nanmax(values) > distinct
    return bool(scattered or view.hinted("item") or share_with_repeats(codes) > _MOST_REPEATS)


def _either_way(view: View, columns: list[Column], weight: float = 0) -> Iterator[Reading]:
    """Orders along the rows or down the columns: the one with fewer repeats."""
    given = view.given
    weight += SIGN + WORD * (len(columns) > 2)
    lists = in_order(columns + [c for c in view.hinted(None) if c.textual])
    along, down = share_with_repeats(_codes(columns)), share_with_repeats(_codes(lists).T)
    ranks = view.numeric("rank")[:1]
    by_row = view.hinted("voter", "count", "class") or all(c.heading.question for c in columns)
    by_row = by_row or all(words.worth(c.name) for c in columns) or given.classes is not None
    by_row = by_row or bool(given.voter or given.count)
    if doubt := _grades(view, columns):
        yield from _numbered_grades(view, columns, weight + CLOSE, doubt)
    by_column = not by_row and down <= along and all(c.heading.name for c in lists)
    if by_column or given.layout == "lists":
        lead = BEHIND if down < along or ranks else -BEHIND * (given.layout == "orders")
        if not (ranks or lists[0] in columns or given.layout == "lists"):
            doubt = f"{named(lists[:1])} shares no item with the others, which may hold grades."
        own, use = doubt or _TWICE * (down > _MOST_REPEATS), given.use or ranks
        yield view.reading(weight + lead, own, layout="lists", item=lists, use=use)
    if along > _MOST_REPEATS and not given.layout:
        weight, doubt = 0, doubt or _TWICE
    elif len(columns) == 2 and view.numeric(None, "score", "rank", "summary"):
        weight -= WORD
    yield from _with_neighbours(view, columns, weight, doubt)


def _with_neighbours(
    view: View, columns: list[Column], weight: float, doubt: str = ""
) -> Iterator[Reading]:
    """The orders in these columns, which may run backwards or take in a neighbour."""
    reading, headings = _orders(view, columns, weight, doubt), [c.heading for c in columns]
    placed = sum(map(words.names_a_place, headings)) > 1
    worths = [words.worth(heading.part or heading.name) for heading in headings]
    if not placed and any(left < right for left, right in pairwise(worths)):
        reading = varied(reading, doubt=f"the columns {named(columns)} seem to run another way.")
        by_worth = sorted(columns, key=lambda c: -worths[columns.index(c)])
        yield varied(reading, CLOSE, use=by_worth)
        if (podium := columns[columns.index(by_worth[0]) :])[1:]:
            yield varied(reading, CLOSE, use=podium)
    # Where names follow a pattern, a column that breaks it is in doubt only if it has items.
    patterned = placed or len({words.numbered(heading)[0] for heading in headings}) == 1
    first, last = min(c.index for c in columns), max(c.index for c in columns)
    shared = [c for own in view.sharing if set(own) & set(columns) for c in own]
    for column in () if view.given.use else view.textual(None):
        before = column.index == first - 1 and not (placed or column.is_distinct)
        if not (before or column.index == last + 1) or words.names_a_place(column.heading):
            continue
        if column not in shared and (patterned or words.is_question(column.name)):
            continue
        wider = [column, *columns] if before else [*columns, column]
        if share_with_repeats(_codes(wider)) == share_with_repeats(_codes(columns)):
            reading = varied(reading, doubt=f"{column.name!r} could be one more place in the row.")
            yield varied(reading, -CLOSE / 2, use=wider)
    yield reading


def _grades(view: View, columns: list[Column]) -> str:
    """Grades such as Good or `7 pts` recur across columns, just as the items of orders do."""
    labels = list(dict.fromkeys(text for c in columns[:_LOOKED_AT] for text in c.labels))
    grades = sum(bool(words.grade(t)) or t[0].isdigit() or words.has_place_word(t) for t in labels)
    by_item = any(c.is_distinct for c in view.hinted("item")[:1])
    # The parts of a survey's grid are items, unless they are named alike or as better and worse.
    parts = [Heading(column.heading.part) for column in columns]
    alike = set.intersection(*(set(words.numbered(part)[0].split()) for part in parts))
    grid = all(p.name for p in parts) and not (alike or any(words.worth(p.name) for p in parts))
    suspect = by_item or grid or 2 * grades > len(labels)
    if view.given.layout or columns[0].is_dated or not suspect:
        return ""
    return f"cells such as {named(labels[:3])} could be items, or grades. {_FOR_GRADES}"


def _numbered_grades(
    view: View, columns: list[Column], weight: float, doubt: str
) -> Iterator[Reading]:
    """Cells that differ only in a number, as `1. valinta` and `2. valinta` do."""
    labels = {label for column in columns[:_LOOKED_AT] for label in column.labels}
    if len({re.sub(r"\d+", "0", label).removesuffix("s") for label in labels}) == 1 < len(labels):
        for values in ("ranks", "scores"):
            reading = view.reading(weight, doubt, layout="voters", values=values, use=columns)
            yield from with_row_facts(view, reading)


def _without_header(view: View) -> Iterator[Reading]:
    """The first cells of a row may be no items, if they occur nowhere else."""
    columns = view.free
    if len(columns) == 1 and columns[0].textual and view.given.layout != "lists":
        whole = holds_orders(columns[0]) or view.given.voter or view.given.classes is not None
        down = view.reading(SIGN, layout="lists", item=columns)
        yield _orders(view, columns, SIGN) if whole else down
        return
    if view.given.layout == "lists" or len(columns) == 1:
        yield from [view.reading(0, layout="lists", item=columns)] * bool(view.given.layout)
        return
    if packed := [c for c in columns if c.textual and holds_orders(c)]:
        yield from (_orders(view, [column], _PLACED) for column in packed)
        return
    numeric, text = [c for c in columns if c.numeric], [c for c in columns if c.textual]
    shared = max(view.sharing, key=len, default=[])
    if numeric and not (shared and len(text) >= len(numeric)):
        if text and columns[-1].textual and not view.given.layout:
            return
        if len(numeric) >= len(text):
            yield from _numbered_items(view, numeric)
            return
    # Numbers in a column between items are items too.
    inside = range(shared[0].index, shared[-1].index) if shared else ()
    places = [c for c in columns if (c.index in inside if c.numeric else not c.is_dated)]
    if places:
        yield from _after_leading(view, places, shared)


def _after_leading(view: View, places: list[Column], shared: list[Column]) -> Iterator[Reading]:
    start = places.index(shared[0]) if shared and shared[0] in places else min(1, len(places) - 1)
    lead, rest = places[:start], places[start:]
    weight = SIGN + WORD * (len(places) > 2 and bool(shared))
    if share_with_repeats(_codes(places)) > _MOST_REPEATS and not view.given.layout:
        yield _orders(view, places, 0, _TWICE)
        return
    shapes = {shape(text) for column in shared for text in column.labels if not column.is_constant}
    edges = lead + places[-1:] * (len(view.rows) > 2)
    strange = [c for c in edges if c.is_constant and shapes and c.labels]
    strange = [c for c in strange if shape(c.labels[0]) not in shapes]
    names = [c for c in lead if c.keys.any()]
    if names and not set(lead[: lead.index(names[-1])]) <= {*names, *strange}:
        names = []
    codes = _codes(rest[len(lead) == 1 :] or rest)
    # In lists that differ, a first choice may well occur nowhere else.
    complete = 2 * len(np.unique(codes[codes > 0])) <= np.count_nonzero(codes) + 2
    sure = complete or all(words.numbered_hint(t) == "voter" for c in names for t in c.labels)
    # In `1) Oak`, an item has a mark before it.
    items = {text for column in rest for text in column.labels}
    sure = sure and not any(t.partition(" ")[2] in items for c in names for t in c.labels)
    whole = _orders(view, places, weight)
    if not (names or strange) or (view.given.layout and not (sure or strange)):
        yield whole
        return
    reading = _orders(view, [c for c in places if c not in names + strange], weight)
    voters, classes = [c for c in names if c.is_distinct], [c for c in names if not c.is_distinct]
    if voters and not view.given.voter:
        reading = varied(reading, voter=voters[:1])
    if classes and view.given.classes is None:
        reading = varied(reading, classes=classes[0].index)
    if sure and not strange and len(names) < 3:
        yield noted(reading, f"took {named(names)} for names, as they are nowhere among the items.")
        yield varied(whole, -BEHIND)
        return
    doubt = f"{named(c.labels[0] for c in in_order(names + strange))} may or may not be items."
    yield varied(reading, doubt=doubt)
    for k in range(len(lead) + 1):
        yield _orders(view, places[k:], weight - CLOSE, doubt)


def _codes(columns: list[Column]) -> np.ndarray:
    return np.column_stack([column.codes for column in columns])
