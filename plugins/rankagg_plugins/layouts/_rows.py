"""The columns that say something about a whole row: its name, its count and its class."""

from collections.abc import Iterator, Sequence

import numpy as np

from rankagg_core import Reading
from rankagg_plugins.layouts._column import Column, joint_keys, without
from rankagg_plugins.layouts._view import CLOSE, View, varied


def label_column(view: View, role: str, used: Sequence[Column]) -> Column | None:
    """The column that names each row's voter or item, if there is one."""
    free = [c for c in without(view.free, used) if c.labels and c.hint != "class"]
    if role == "voter" and (grouped := grouped_column(view, free)):
        return grouped
    if role == "item":
        free.sort(key=lambda column: column.is_dated)
    words = [c for c in free if c.textual and c.is_full]
    choices = [
        *(c for hint in (role, "name") for c in words if c.hint == hint and _fits(c, role)),
        *(c for c in free if c.hint == role),
        *(c for c in words if c.hint in (None, "item", "voter") and c.is_distinct),
        *(c for c in free if c.hint == "name"),
        *(c for c in free if c.textual and role == "item"),
    ]
    return choices[0] if choices else None


def _fits(column: Column, role: str) -> bool:
    return column.hint == role or role == "voter" or not column.is_constant


def grouped_column(view: View, columns: Sequence[Column]) -> Column | None:
    """The column that has most of the voters that the groups name, if any has them."""
    members = {name.casefold() for name in view.given.grouped}
    choices = [c for c in columns if members and (c.textual or c.hint in ("voter", "name"))]
    hits = [len(members.intersection(map(str.casefold, c.labels))) for c in choices]
    return choices[hits.index(max(hits))] if any(hits) else None


def with_row_facts(view: View, reading: Reading) -> Iterator[Reading]:
    """A reading in which a row is one vote, with that vote's voter, count and class."""
    schema = reading.schema
    used = view.at([*schema.use, *schema.item, *schema.voter, *schema.count])
    used += view.at([schema.classes] if isinstance(schema.classes, int) else [])
    if view.is_pinned:
        yield from view.with_classes(reading)
        return
    label = None if schema.voter else label_column(view, "voter", used)
    if label and (schema.layout != "pairs" or label.hint == "voter"):
        reading = varied(reading, voter=[label])
    counts = without(view.numeric("count"), used)
    if counts and not schema.count:
        reading = varied(reading, count=counts[:1])
    elif not (schema.count or view.given.use or view.given.item):
        for column in _possible_counts(view, used, label):
            doubt = f"the column {column.name!r} could say how often each row was cast."
            yield from view.with_classes(varied(reading, 0, doubt, count=[column]))
            reading = varied(reading, -CLOSE / 4, doubt, skip=reading.schema.skip | {column.index})
    yield from view.with_classes(reading)


def _possible_counts(view: View, used: list[Column], label: Column | None) -> list[Column]:
    """Where each ranking comes once, the table may be a tally, and a whole number its count."""
    rest = without(view.free, used)
    numbers = [c for c in rest if c.is_whole and c.is_full and c.values.min() > 0]
    numbers = [c for c in numbers if not (c.is_serial or c.is_constant or c.is_id)]
    numbers = [c for c in numbers if c.hint is None or c.heading.words == "votes"]
    if not view.has_header:
        return numbers
    if votes := [c for c in numbers if c.hint]:
        return votes
    # A tally has no time or voter for each row.
    if any(c.is_distinct and (c.is_dated or (c is label and c.hint)) for c in rest):
        return []
    size = len(view.rows)
    keys = joint_keys(used + [c for c in rest if c.textual and not c.is_distinct], size)
    falling = [c for c in numbers if size > 5 and (np.diff(c.values) <= 0).all()]
    return (falling or numbers * (len(numbers) == 1)) * bool(keys.max() + 1 == size)
