"""Frames with a row per voter: a value for each item, or an order."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from rankagg_core._interfaces.reading.cells import ordinal
from rankagg_core._interfaces.reading.words import Role, role_of
from rankagg_core._io.frames.aligning import aligned
from rankagg_core._io.frames.frame import Column, Frame, cells, has_default_labels
from rankagg_core._io.frames.margins import without_margins
from rankagg_core._io.frames.scales import NUMBERS, Scale, by_scale, values
from rankagg_core._model.ranking import Floats
from rankagg_core._support.errors import InputError
from rankagg_core._support.limits import check_size
from rankagg_core._support.wording import listed

_LABELS = (Role.VOTER, Role.NAME, Role.CLASS)
_SEQUENCES = (list, tuple, np.ndarray)
_PIVOT = "If a row is one judgement, call its columns voter, item, and rank or score."
_TRANSPOSE = f"Transpose it to a row per voter, or name the items' columns with `items`. {_PIVOT}"
_LOSER = re.compile(r"los(er|ing)|lost|reject|worse", re.IGNORECASE)
_CELLS_LOOKED_AT, _COLUMNS_CROSSED = 200, 4


class Voters(NamedTuple):
    """What a frame says of its rows."""

    classes: Any
    counts: Any
    notes: list[str]


def numbers(
    frame: Frame, items: Any, classes: Any, counts: Any
) -> tuple[Floats, list[str], Voters]:
    """The matrix and its items."""
    classes, counts = _take_classes(frame, classes), _take(frame, counts)
    scale, labels = _item_columns(frame) if items is None else _named_columns(frame, items)
    check_size("The frame", frame.height, len(labels))
    matrix, columns = np.empty((frame.height, len(labels))), frame.everything
    for index, label in enumerate(labels):
        matrix[:, index] = values(label, columns[label], scale)
    notes = _aside_notes(frame, labels, classes) if items is None else []
    if items is None and (keys := _crossed(frame, labels)):
        notes.append(f"The items are {listed(labels)}, though {listed(keys)} form a grid. {_PIVOT}")
    if isinstance(scale, tuple):
        notes.append(f"Read the categories {listed(list(map(str, scale)))} as 1, 2 and so on.")
    kept = labels
    if matrix.size:
        matrix, kept = without_margins(frame, matrix, labels, notes)
    if items is None:
        _refuse_doubts(matrix, kept)
    return matrix, kept, _voters(frame, labels, len(matrix), Voters(classes, counts, notes))


def orders(frame: Frame, classes: Any, counts: Any) -> tuple[Iterator[Any], Voters]:
    """The orders of a frame whose cells are items, or that has a column of whole orders."""
    classes, counts = _take_classes(frame, classes), _take(frame, counts)
    places = sorted((p, name) for name in frame.columns if (p := ordinal(name)) is not None)
    names = [name for _, name in places]
    names = names or [name for name in frame.columns if role_of(name) in (None, Role.RANK)]
    columns = {name: cells(frame.columns[name]) for name in names}
    whole = None if len(places) > 1 else _column_of_orders(columns)
    rows = zip(*columns.values(), strict=True) if whole is None else columns[whole]
    names = names if whole is None else [whole]
    voters = Voters(classes, counts, _aside_notes(frame, names, classes))
    return map(_as_order, rows), _voters(frame, names, frame.height, voters)


def comparisons(frame: Frame, classes: Any, counts: Any) -> tuple[list[Any], Voters]:
    """The rows of a frame whose columns are winner and loser, or two items and an outcome."""
    classes, counts = _take_classes(frame, classes), _take(frame, counts)
    names = list(frame.columns)
    if len(names) not in (2, 3) or any(role_of(n) is Role.COUNT for n in names):
        raise InputError(
            f"The frame has the columns {listed(names)}. Select the winner and the loser, or two "
            "items and an outcome, and name any others in `classes` and `counts`."
        )
    if len(names) == 2 and _LOSER.search(names[0]):
        names.reverse()
    said = f"Read {names[-1]!r} as the {'outcome' if names[2:] else 'loser'}."
    rows = list(zip(*(cells(frame.columns[name]) for name in names), strict=True))
    return rows, _voters(frame, names, frame.height, Voters(classes, counts, [said]))


def _crossed(frame: Frame, used: list[str]) -> list[str]:
    """Two other columns whose every pair of values has one row, as voters and items would."""
    others = [name for name in frame.columns if name not in used][:_COLUMNS_CROSSED]
    others = [name for name in others if _could_be_classes(frame.columns[name])]
    if len(others) < 2:
        return []
    texts = {name: list(map(str, cells(frame.columns[name]))) for name in others}
    sizes = {name: len(set(own)) for name, own in texts.items()}
    for a, b in combinations(others, 2):
        if sizes[a] * sizes[b] == frame.height == len(set(zip(texts[a], texts[b], strict=True))):
            return [a, b]
    return []


def _item_columns(frame: Frame) -> tuple[Scale, list[str]]:
    _refuse_rows_of_items(frame)
    scales = by_scale({n: c for n, c in frame.columns.items() if role_of(n) not in _LABELS})
    scale = max(scales, key=lambda own: (len(scales[own]), own == NUMBERS), default=NUMBERS)
    labels = scales.get(scale, [])
    words = set(scale) if isinstance(scale, tuple) else set()
    rivals = [
        names
        for own, names in scales.items()
        if own != scale and (len(names) > 1 or (isinstance(own, tuple) and words & set(own)))
    ]
    if rivals and scale != NUMBERS:
        raise InputError(
            f"The columns {listed(labels)} are on one scale, and {listed(rivals[0])} on another. "
            "Name the items' columns with `items`, and give them all the same categories."
        )
    if len(labels) == 1 and len(frame.index) > 1:
        raise InputError(
            f"This frame has one column of values, so its index seems to name the items. Call the "
            f"levels voter and item, or unstack the items' level of {listed(list(frame.index))}."
        )
    return scale, labels


def _refuse_rows_of_items(frame: Frame) -> None:
    textual = [name for name, column in frame.columns.items() if not column.dtype.is_numeric()]
    if by_item := [name for name in (*frame.index, *textual) if role_of(name) is Role.ITEM]:
        raise InputError(
            f"The rows of this frame seem to be items, named by {by_item[0]!r}. {_TRANSPOSE}"
        )
    voters = [name for name in frame.across if role_of(name) is Role.VOTER]
    if voters and Role.VOTER not in map(role_of, frame.everything):
        raise InputError(
            f"The columns of this frame seem to be voters: each is a {voters[0]!r}. {_TRANSPOSE}"
        )


def _named_columns(frame: Frame, items: Any) -> tuple[Scale, list[str]]:
    labels = [frame.name_of(item) for item in items]
    columns = frame.everything
    scales = by_scale({name: columns[name] for name in labels})
    if len(scales) > 1:
        first, second, *_ = (names[0] for names in scales.values())
        raise InputError(
            f"The columns {first!r} and {second!r} are on different scales. Give all items "
            "numbers, or durations, or the same ordered categories."
        )
    scale = next(iter(scales), NUMBERS)
    stray = [name for name in labels if name not in scales.get(scale, ())]
    # A column of plain text is on no scale. Read as numbers, it gets the error that names it.
    for name in stray:
        values(name, columns[name], NUMBERS)
    return scale, labels


def _refuse_doubts(matrix: Floats, labels: list[str]) -> None:
    if doubtful := [name for name in labels if len(name) > 1 and role_of(name)]:
        raise InputError(
            f"The column {doubtful[0]!r} may not be an item. Name the items' columns with `items`. "
            + _PIVOT
        )
    if _ranks_run_down(matrix):
        raise InputError(f"Each column of this frame ranks the rows, from 1 on. {_TRANSPOSE}")


def _ranks_run_down(matrix: Floats) -> bool:
    """Whether each column is 1, 2, … in some order, and the rows cannot be ranks."""
    rows, columns = matrix.shape
    if not rows > columns > 1 or rows < 4 or matrix[0].max() > rows:
        return False
    return bool((np.sort(matrix, axis=0) == np.arange(1, rows + 1)[:, None]).all())


def _column_of_orders(columns: dict[str, list[Any]]) -> str | None:
    """The one column of lists or tuples, unless it is just a place at which items always tie."""
    heads = {
        name: [cell for cell in own[:_CELLS_LOOKED_AT] if not _is_blank(cell)]
        for name, own in columns.items()
    }
    lists = [n for n, own in heads.items() if own and all(isinstance(c, _SEQUENCES) for c in own)]
    if len(columns) == 1:
        [(name, own)] = heads.items()
        if joined := [cell for cell in own if isinstance(cell, str) and ">" in cell[1:-1]]:
            raise InputError(
                f"The column {name!r} has orders as text, such as {joined[0]!r}. Split each into "
                "a list of items."
            )
        return name if any(isinstance(cell, _SEQUENCES) for cell in own) else None
    if len(lists) != 1:
        return None
    inside = {str(entry) for cell in heads[lists[0]] for entry in cell}
    beside = {str(cell) for name, own in heads.items() if name != lists[0] for cell in own}
    return lists[0] if role_of(lists[0]) is Role.RANK or not inside & beside else None


def _as_order(row: Any) -> list[Any]:
    entries = row if isinstance(row, _SEQUENCES) else [row]
    return [list(entry) if isinstance(entry, np.ndarray) else entry for entry in entries]


def _is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and np.isnan(cell))


def _take(frame: Frame, given: Any) -> Any:
    """Remove and return the column that `given` names. Anything else is the values already."""
    if not isinstance(given, str):
        return given
    column = frame.pop(given)
    plain = column.dtype.is_integer() and not column.null_count()
    return column.to_numpy() if plain else cells(column)


def _take_classes(frame: Frame, classes: Any) -> Any:
    named = next((n for n in (*frame.columns, *frame.index) if role_of(n) is Role.CLASS), None)
    return _take(frame, named if classes is None else classes)


def _voters(frame: Frame, used: list[str], height: int, given: Voters) -> Voters:
    """With a class and a count for each of the first `height` rows."""

    def per_row(entries: Any, argument: str) -> Any:
        entries = for_each_row(frame, entries, argument, used, height)
        too_long = hasattr(entries, "__len__") and len(entries) == frame.height > height
        return list(entries)[:height] if too_long else entries

    return Voters(per_row(given.classes, "classes"), per_row(given.counts, "counts"), given.notes)


def for_each_row(frame: Frame, given: Any, argument: str, used: list[str], height: int) -> Any:
    """A series or dict, matched to the first rows by their index or by a column that is unused."""

    def labels() -> Iterator[tuple[str, Sequence[Any]]]:
        if frame.row_labels is not None:
            yield "", list(frame.row_labels[:height])
        for name, column in frame.everything.items():
            if name not in used and not column.dtype.is_nested():
                yield name, cells(column)[:height]

    named = frame.row_labels is not None and not has_default_labels(frame.row_labels)
    return aligned(given, argument, labels(), named)


def _aside_notes(frame: Frame, used: list[str], classes: Any) -> list[str]:
    """Name the columns that play no part, and any column or level that could hold classes."""
    aside = [name for name in frame.columns if name not in used]
    notes = [f"Set aside the column{'s' * (len(aside) > 1)} {listed(aside)}."] if aside else []
    for name, column in frame.everything.items() if classes is None else ():
        if name not in used and role_of(name) is None and _could_be_classes(column):
            notes.append(
                f"All rows are one class. If {name!r} holds the classes, pass classes={name!r}."
            )
    return notes


def _could_be_classes(column: Column) -> bool:
    seen = [str(cell) for cell in column.head(_CELLS_LOOKED_AT).to_list()]
    return len(set(seen)) < len(seen) and (len(set(seen)) > 1 or len(seen) < len(column))
