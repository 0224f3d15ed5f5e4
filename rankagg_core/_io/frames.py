"""Takes data frames apart, whichever library they come from."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Cells, Kind, ordinal
from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._io.assembly import assemble
from rankagg_core._io.options import ReadOptions
from rankagg_core._io.table.long import read_long
from rankagg_core._io.table.table import Heading, Table
from rankagg_core._io.table.words import Role, role_of
from rankagg_core._model.profile import Profile
from rankagg_core._model.ranking import Floats
from rankagg_core._support.errors import InputError, unknown_name
from rankagg_core._support.wording import listed

if TYPE_CHECKING:
    import narwhals as nw

    _Columns = dict[str, nw.Series[Any]]

_CELLS_LOOKED_AT = 200
_LABELS = (Role.VOTER, Role.NAME, Role.CLASS)


def is_frame(value: object) -> bool:
    """Whether this is a pandas, polars or similar table."""
    return hasattr(type(value), "columns")


def is_long(frame: Any) -> bool:
    """Whether a row is one judgement: it has an item's name, and a rank or score."""
    roles = set(map(role_of, _columns(frame)))
    return Role.ITEM in roles and bool(roles & {Role.RANK, Role.SCORE})


def long_profile(frame: Any, name: str, options: ReadOptions, classes: Any, counts: Any) -> Profile:
    """Read the frame as a long table in a file is read."""
    if counts is not None or not isinstance(classes, str | None):
        raise InputError(
            "In a frame with a row per judgement, `classes` is a column's name, and counts go in "
            "a column called count."
        )
    options = attrs.evolve(options, classes=classes and f"column:{classes}", layout="long")
    columns = _columns(frame)
    rows = (["" if cell is None else str(cell) for cell in row] for row in _rows(columns))
    grid = Grid.from_rows(name, enumerate(rows, 1), "record", decimal_point=True)
    table = Table(body=grid, headings=list(map(Heading, columns)), options=options)
    return assemble([read_long(table)], options)


def numbers(
    frame: Any, items: Any, classes: Any, counts: Any
) -> tuple[Floats, list[str], Any, Any, list[str]]:
    """The matrix, items, classes, counts and notes of a frame with a row per voter."""
    columns = _columns(frame)
    classes, counts = _take_classes(columns, classes), _take(columns, counts)
    labels = _item_columns(frame, columns) if items is None else [str(item) for item in items]
    matrix = np.empty((len(frame), len(labels)))
    for index, label in enumerate(labels):
        if label not in columns:
            raise unknown_name("column", label, columns)
        try:
            matrix[:, index] = np.array(_values(columns[label]), dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError(
                f"The column {label!r} has cells that are not numbers. Correct them, or name the "
                "items' columns with `items`."
            ) from None
    aside = [name for name in columns if name not in labels] if items is None else []
    return matrix, labels, classes, counts, _aside_notes(aside)


def orders(frame: Any, classes: Any, counts: Any) -> tuple[Any, Any, Any, list[str]]:
    """The orders, classes, counts and notes of a frame whose cells are items."""
    columns = _columns(frame)
    classes, counts = _take_classes(columns, classes), _take(columns, counts)
    places = sorted((place, name) for name in columns if (place := ordinal(name)) is not None)
    names = [name for _, name in places] or [n for n in columns if role_of(n) in (None, Role.RANK)]
    # One column of lists holds whole orders.
    rows = (
        row[0] if len(row) == 1 and isinstance(row[0], list | np.ndarray) else row
        for row in _rows({name: columns[name] for name in names})
    )
    return rows, classes, counts, _aside_notes([name for name in columns if name not in names])


def _columns(frame: Any) -> "_Columns":
    import narwhals as nw

    try:
        table = nw.from_native(frame, eager_only=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"This data frame cannot be read: {error}") from None
    return {str(series.name): series for series in table.iter_columns()}


def _item_columns(frame: Any, columns: "_Columns") -> list[str]:
    index = str(getattr(getattr(frame, "index", None), "name", ""))
    textual = [name for name, series in columns.items() if not series.dtype.is_numeric()]
    if by_item := [name for name in (index, *textual) if role_of(name) is Role.ITEM]:
        raise InputError(
            f"The rows of this frame seem to be items, named by {by_item[0]!r}. Transpose it to a "
            "row per voter, or name the items' columns with `items`."
        )
    labels = [n for n in columns if role_of(n) not in _LABELS and _has_numbers(columns[n])]
    if doubtful := [name for name in labels if len(name) > 1 and role_of(name)]:
        raise InputError(
            f"The column {doubtful[0]!r} may not be an item. Name the items' columns with `items`."
        )
    return labels


def _has_numbers(series: "nw.Series[Any]") -> bool:
    import narwhals as nw

    if series.dtype.is_numeric() or series.dtype == nw.Boolean:
        return True
    cells = Cells.parse([str(cell) for cell in series.drop_nulls().head(_CELLS_LOOKED_AT)])
    return 2 * int(np.count_nonzero(cells.kinds >= Kind.NUMBER)) >= max(len(cells.kinds), 1)


def _values(series: "nw.Series[Any]") -> Any:
    """The cells, with None for any library's kind of blank."""
    if not series.null_count():
        return series.to_numpy() if series.dtype.is_numeric() else series.to_list()
    pairs = zip(series.to_list(), series.is_null().to_list(), strict=True)
    return [None if blank else cell for cell, blank in pairs]


def _rows(columns: "_Columns") -> Iterator[tuple[Any, ...]]:
    return zip(*map(_values, columns.values()), strict=True)


def _take(columns: "_Columns", given: Any) -> Any:
    """Remove and return the column that `given` names. Anything else is the values already."""
    if not isinstance(given, str):
        return given
    if given not in columns:
        raise unknown_name("column", given, columns)
    return _values(columns.pop(given))


def _take_classes(columns: "_Columns", classes: Any) -> Any:
    named = next((name for name in columns if role_of(name) is Role.CLASS), None)
    return _take(columns, named if classes is None else classes)


def _aside_notes(names: list[str]) -> list[str]:
    return [f"Set aside the column{'s' * (len(names) > 1)} {listed(names)}."] if names else []
