"""What numbers show about themselves. Rows are rankings, and NaN is a blank."""

import numpy as np

from rankagg_plugins._arrays import Floats

_CELLS_LOOKED_AT = 200_000


def sample(values: Floats) -> Floats:
    """Evenly spaced rows, enough to judge the rest by."""
    return values[:: max(1, min(values.size // _CELLS_LOOKED_AT, len(values) // 20))]


def rank_share(values: Floats) -> float:
    """The share of rows that are exactly a ranking's ranks, and so unlikely to be scores.

    Ties may be written 1, 1, 3 or 1.5, 1.5, 3. Ratings often look like 1, 1, 2, so that counts
    only beside a row with no ties. A 0 is the first place, or else a blank.
    """
    values = sample(values)
    values = values + 1 if starts_at_zero(values) else np.where(values == 0, np.nan, values)
    ordered = np.sort(values[~np.isnan(values).all(axis=1)], axis=1)
    if not ordered.size:
        return 0.0
    blank, places = np.isnan(ordered), np.arange(1, ordered.shape[1] + 1)
    steps = np.diff(ordered, axis=1, prepend=np.nan, append=np.nan) != 0
    first = np.maximum.accumulate(places * steps[:, :-1], axis=1)
    last = np.minimum.accumulate(np.where(steps[:, 1:], places, np.inf)[:, ::-1], axis=1)[:, ::-1]
    strict, *tied, dense = (
        ((ordered == ranks) | blank).all(axis=1)
        for ranks in (places, first, (first + last) / 2, steps[:, :-1].cumsum(axis=1))
    )
    return float((tied[0] | tied[1] | (dense & strict.any())).mean())


def look_like_ranks(values: Floats) -> bool:
    """Whether most rows are exactly ranks. People do slip, so it needn't be all."""
    return rank_share(values) > 0.5


def starts_at_zero(values: Floats) -> bool:
    """Whether every row has a 0, and no row has both a 1 and a tie at 0."""
    zeros = (values == 0).sum(axis=1)[~np.isnan(values).all(axis=1)]
    clash = ((values == 0).sum(axis=1) > 1) & (values == 1).any(axis=1)
    return bool(len(zeros) and zeros.all() and not clash.any())


def could_be_orders(values: Floats) -> bool:
    """Whether each row could list item numbers: whole, all different, and with no gaps."""
    blank, ordered = np.isnan(values), np.sort(values, axis=1)
    whole = (blank | ((values >= 0) & (values == np.floor(values)))).all()
    repeats = (ordered[:, 1:] == ordered[:, :-1]).any()
    return bool(whole and not repeats and not (blank[:, :-1] & ~blank[:, 1:]).any())


def share_with_repeats(codes: np.ndarray) -> float:
    """The share of rows that have a text twice, as no order does. Code 0 is a blank."""
    ordered = np.sort(codes, axis=1)
    return float(((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1).mean())


def is_sum_or_mean(line: Floats, others: Floats, fewest: int = 3) -> bool:
    """Whether each number is the sum of its row of `others`, or each is the rounded mean."""
    filled = (~np.isnan(others)).sum(axis=1)
    if len(line) < fewest or others.shape[1] < 2 or not filled.all():
        return False
    # Voters who all agree are each the mean of the others.
    if (others == line[:, None]).all(axis=0).any():
        return False
    sums = np.nansum(others, axis=1)
    rounding = 0.0501 if (line != np.floor(line)).any() else 1e-9
    tolerance = min(rounding, float(np.nanmax(others) - np.nanmin(others)) / 100)
    return any(np.allclose(line, made, 1e-9, tolerance) for made in (sums, sums / filled))


def agreement(values: Floats) -> Floats:
    """Rows × rows: the rank correlation of each two, with blanks in the middle."""
    blank = np.isnan(values)
    places = np.array(
        [np.searchsorted(s := np.sort(row), row) + s.searchsorted(row, "right") for row in values]
    )
    centred = np.where(blank, 0, places - (~blank).sum(axis=1, keepdims=True))
    lengths = np.maximum(np.linalg.norm(centred, axis=1), 1)
    return np.asarray(centred @ centred.T / np.outer(lengths, lengths))


def stands_apart(own: Floats, others: Floats) -> bool:
    """Whether these numbers are all above, or all below, those of most other rows."""
    low, high = np.fmin.reduce(own), np.fmax.reduce(own)
    overlapping = (others <= high).any(axis=1) & (others >= low).any(axis=1)
    return bool(2 * overlapping.sum() < len(others))
