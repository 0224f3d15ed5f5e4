"""The row and column of totals that a pivot table or cross-table may end in."""

import numpy as np

from rankagg_core._interfaces.reading.words import Role, role_of
from rankagg_core._io.frames.frame import Frame, cells
from rankagg_core._model.ranking import Floats

_PANDAS_NAME = "All"


def without_margins(
    frame: Frame, matrix: Floats, items: list[str], notes: list[str]
) -> tuple[Floats, list[str]]:
    """The matrix and its items, less a last row or column that sums up the others.

    A name alone is no evidence, since a voter can be called Max; but `All` in the corner is.
    """
    valued = [n for n, column in frame.columns.items() if n in items or column.dtype.is_numeric()]
    last = next((name for name in reversed(valued) if role_of(name) is not Role.NAME), "")
    labels = _row_labels(frame, items, last)
    label = labels[-1] if labels and labels.count(labels[-1]) == 1 else ""
    # Where the voters are the items too, other labels are shared as well.
    corner = label == last != "" and not set(labels[:-1]) & set(frame.columns)
    is_item = items[-1] == last and len(items) > 1
    row = len(matrix) > 1 and (
        label == _PANDAS_NAME
        or (corner and _is_plausible(matrix) and (not is_item or _is_plausible(matrix.T)))
        or (role_of(label) is Role.SUMMARY and _is_mean_or_sum(matrix))
    )
    column = is_item and ((corner and row) or (last == _PANDAS_NAME and _is_mean_or_sum(matrix.T)))
    if row:
        notes.append(f"Left out the last row, {label!r}, as a summary of the others.")
    if column:
        notes.append(f"Left out the last column, {last!r}, as a summary of the others.")
    return matrix[: len(matrix) - row, : len(items) - column], items[: len(items) - column]


def _row_labels(frame: Frame, items: list[str], last: str) -> list[str]:
    """The first level or column beside the items that ends in a word for a margin, if any."""
    for name, column in frame.original.items():
        word = None if name in items else cells(column.tail(1))[0]
        if isinstance(word, str) and (
            word in (_PANDAS_NAME, last) or role_of(word) is Role.SUMMARY
        ):
            return [str(cell) for cell in cells(column)]
    return []


def _is_mean_or_sum(matrix: Floats) -> bool:
    """Whether the last row is that of the others, which do not all agree."""
    others, last = np.ma.masked_invalid(matrix[:-1]), matrix[-1]
    return bool(np.ma.ptp(others, axis=0).filled(0).any()) and any(
        np.ma.allclose(summary, last, rtol=1e-3) for summary in (others.mean(0), others.sum(0))
    )


def _is_plausible(matrix: Floats) -> bool:
    """Whether the last row is the others' sum, or lies between them as any kind of mean does."""
    others, last = np.ma.masked_invalid(matrix[:-1]), matrix[-1]
    between = np.clip(last, others.min(0).filled(-np.inf), others.max(0).filled(np.inf))
    return np.allclose(between, last, equal_nan=True) or bool(np.ma.allclose(others.sum(0), last))
