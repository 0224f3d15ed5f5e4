"""A pandas, polars or Arrow table as named columns, with its row labels set apart."""

import ast
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import attrs
import numpy as np

from rankagg_core._support.errors import InputError, unknown_name
from rankagg_core._support.wording import listed

if TYPE_CHECKING:
    import narwhals as nw

Column: TypeAlias = "nw.Series[Any]"

# What an index with no name is called after a trip through Arrow, Parquet or CSV.
_SAVED_INDEX = re.compile(r"__index_level_\d+__|")


def is_frame(value: object) -> bool:
    """Whether this is a pandas, polars or similar table."""
    return hasattr(type(value), "columns")


def is_labelled_series(value: object) -> bool:
    """Whether this is a pandas series, whose entries have labels."""
    return hasattr(getattr(value, "index", None), "nlevels") and not is_frame(value)


@attrs.frozen(eq=False)
class Frame:
    """The columns of one frame. `pop` takes them out as their roles become known."""

    columns: dict[str, Column]
    index: dict[str, Column]
    """The levels of a pandas index, also where Arrow has kept them as columns."""
    across: list[str]
    """What the columns stand for, if a pivot has recorded that."""
    names: dict[str, str]
    """Each column's name here, by what its library calls it."""
    row_labels: Any
    """The pandas index, or None."""
    height: int
    original: dict[str, Column] = attrs.Factory(lambda self: self.everything, takes_self=True)
    """`everything`, before any `pop`."""

    @classmethod
    def of(cls, native: Any) -> Self:
        """Take a frame apart, and leave the caller's unchanged."""
        if hasattr(native, "collect") and hasattr(type(native), "collect"):
            raise InputError("This data frame is lazy. Call its collect() first.")
        if hasattr(native.columns, "nlevels"):
            return cls._of_pandas(native)
        columns = _columns(native)
        saved = getattr(getattr(native, "schema", None), "pandas_metadata", None) or {}
        levels = saved.get("column_indexes", [])
        index = {
            name: columns.pop(name)
            for name in list(columns)
            if name in saved.get("index_columns", ()) or _SAVED_INDEX.fullmatch(name)
        }
        across = [level["name"] for level in levels]
        keys = [_as_tuple(name) if len(levels) > 1 else name for name in columns]
        names = dict(zip(columns, _flattened(keys, across), strict=True))
        columns = {names[name]: column for name, column in columns.items()}
        return cls(columns, index, [str(name) for name in across if name], names, None, len(native))

    @classmethod
    def _of_pandas(cls, native: Any) -> Self:
        if saved := [key for key in native.columns if str(key).startswith("__index_level_")]:
            native = native.drop(columns=saved)
        keys, across, labels = list(native.columns), list(native.columns.names), native.index
        flat = _flattened(keys, across)
        columns = _columns(native.set_axis(flat, axis=1))
        index: dict[str, Column] = {}
        if not has_default_labels(labels):
            names = [f"level_{i}" if n is None else str(n) for i, n in enumerate(labels.names)]
            index = _columns(labels.set_names(names).to_frame(index=False))
        index = {name: level for name, level in index.items() if name not in columns}
        spelled = dict(zip(map(str, keys), flat, strict=True))
        return cls(columns, index, [str(n) for n in across if n], spelled, labels, len(native))

    @property
    def everything(self) -> dict[str, Column]:
        """The levels of the index, and then the columns."""
        return self.index | self.columns

    def name_of(self, given: object) -> str:
        """What a column or level is called here."""
        name = self.names.get(str(given), str(given))
        if name not in self.columns and name not in self.index:
            raise unknown_name("column", name, self.everything)
        return name

    def pop(self, given: object) -> Column:
        """Remove a column or level."""
        name = self.name_of(given)
        return (self.columns if name in self.columns else self.index).pop(name)


def has_default_labels(index: Any) -> bool:
    """Whether a pandas index just counts the rows."""
    numbers = list(index.names) == [None] and index.dtype.kind in "iu"
    return numbers and np.array_equal(index, np.arange(len(index)))


def cells(column: Column) -> list[Any]:
    """The cells, with None for any library's kind of blank."""
    if not column.null_count():
        return column.to_list()
    pairs = zip(column.to_list(), column.is_null().to_list(), strict=True)
    return [None if blank else cell for cell, blank in pairs]


def _columns(native: Any) -> dict[str, Column]:
    import narwhals as nw

    if type(native).__name__ == "RecordBatch":
        import pyarrow

        native = pyarrow.table(native)
    try:
        table = nw.from_native(native, eager_only=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"This data frame cannot be read: {error}") from None
    return {str(series.name): series for series in table.iter_columns()}


def _as_tuple(name: str) -> Any:
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(name)
    return name


def _flattened(keys: list[Any], levels: list[Any]) -> list[str]:
    """One name for each column under several levels of headings, without what all share.

    A pivot puts what it tabulated above the items, and gives a column that is no item one heading.
    """
    if len(levels) == 1:
        return list(map(str, keys))
    parts = [list(map(str, key)) if isinstance(key, tuple) else [str(key)] for key in keys]
    full = [own for own in parts if len(own) == len(levels) and all(own)]
    varying = [i for i in range(len(levels)) if len({own[i] for own in full}) > 1]
    if varying and levels[varying[0]] is None and levels[-1] is not None:
        measures = list(dict.fromkeys(own[varying[0]] for own in full))
        raise InputError(
            f"This frame has several values for each {levels[-1]}: {listed(measures)}. Select "
            f"one, as in frame[{measures[0]!r}]."
        )
    kept = varying or [len(levels) - 1]
    return [
        " / ".join([own[i] for i in kept] if len(own) == len(levels) and all(own) else own[:1])
        for own in parts
    ]
