"""What numbers show about themselves. Rows are rankings, and NaN is a blank."""

import numpy as np
from numpy.typing import NDArray

from rankagg_core._model.ranking import Floats, to_positions

_CELLS_LOOKED_AT = 200_000


def sample(values: Floats) -> Floats:
    """Evenly spaced rows, enough to judge the rest by."""
    return values[:: max(1, min(values.size // _CELLS_LOOKED_AT, len(values) // 20))]


def rank_share(values: Floats) -> float:
    """The share of rows that are exactly a ranking's ranks, and so unlikely to be scores.

    Ties may be written 1, 1, 3 or 1.5, 1.5, 3. Ratings often look like 1, 1, 2, so that
    counts only beside a row with no ties.
    """
    values = sample(values)
    values = values + 1 if starts_at_zero(values) else np.where(values == 0, np.nan, values)
    ordered = np.sort(values[~np.isnan(values).all(axis=1)], axis=1)
    if not ordered.size:
        return 0.0
    blank, places = np.isnan(ordered), np.arange(1, ordered.shape[1] + 1)
    new = np.ones(ordered.shape, dtype=bool)
    new[:, 1:] = ordered[:, 1:] != ordered[:, :-1]

    def equal(ranks: NDArray[np.generic]) -> NDArray[np.bool_]:
        return np.asarray(((ordered == ranks) | blank).all(axis=1))

    exact = equal(np.maximum.accumulate(places * new, axis=1)) | equal(to_positions(ordered))
    if equal(places).any():
        exact |= equal(new.cumsum(axis=1))
    return float(exact.mean())


def look_like_ranks(values: Floats) -> bool:
    """Whether most rows are exactly ranks. People do slip, so it needn't be all."""
    return rank_share(values) > 0.5


def ranks_run_along(rows: Floats, columns: Floats) -> bool | None:
    """Whether the rows are rankings and the columns not, or the reverse, or None if unclear."""
    along, down = rank_share(rows), rank_share(columns.T)
    if along == down or max(along, down) <= 0.5 or (0.5 < min(along, down) < max(along, down) < 1):
        return None
    return along > down


def starts_at_zero(values: Floats) -> bool:
    """Whether every ranking has a 0, and several only where they could be tied first."""
    zeros = (values == 0).sum(axis=1)
    if not (zeros.any() and ((zeros > 0) | np.isnan(values).all(axis=1)).all()):
        return False
    return not ((zeros > 1) & (values == 1).any(axis=1)).any()


def has_unranked_zeros(values: Floats) -> bool:
    """Whether zeros stand beside ranks that run from 1 without a tie or a hole."""
    values = sample(values)
    if not (values == 0).any() or starts_at_zero(values):
        return False
    ordered = np.sort(np.where(values == 0, np.nan, values), axis=1)
    return bool((np.isnan(ordered) | (ordered == np.arange(1, ordered.shape[1] + 1))).all())


def could_be_orders(values: Floats) -> bool:
    """Whether each row could list item numbers: whole, all different, and with no gaps."""
    values = sample(values)
    blank, ordered = np.isnan(values), np.sort(values, axis=1)
    whole = (blank | ((values >= 0) & (values == np.floor(values)))).all()
    repeats = (ordered[:, 1:] == ordered[:, :-1]).any()
    return bool(whole and not repeats and not (blank[:, :-1] & ~blank[:, 1:]).any())


def share_with_repeats(codes: NDArray[np.int32]) -> float:
    """The share of rows that have a text twice, as no order does. Code 0 is a blank."""
    ordered = np.sort(codes, axis=1)
    return float(((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1).mean())


def is_serial(column: Floats) -> bool:
    """Whether the numbers go up by one, as row numbers do."""
    return len(column) > 4 and np.array_equal(column, column[0] + np.arange(len(column)))


def is_sum_or_mean(line: Floats, others: Floats) -> bool:
    """Whether each number is the sum of its row of `others`, or each is the rounded mean."""
    filled = (~np.isnan(others)).sum(axis=1)
    if len(line) < 3 or others.shape[1] < 2 or not filled.all():
        return False
    # Voters who all agree are each the mean of the others.
    if (others == line[:, None]).all(axis=0).any():
        return False
    sums = np.nansum(others, axis=1)
    rounding = 0.0501 if (line != np.floor(line)).any() else 1e-9
    tolerance = min(rounding, float(np.nanmax(others) - np.nanmin(others)) / 100)
    return any(np.allclose(line, made, 1e-9, tolerance) for made in (sums, sums / filled))
