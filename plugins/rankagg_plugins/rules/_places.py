"""The places that each item was given, in order, for the rules that use order statistics."""

from collections.abc import Callable, Iterator

import numpy as np

from rankagg_core import Context, Profile
from rankagg_plugins._arrays import Floats
from rankagg_plugins._memory import require_memory
from rankagg_plugins.rules._ballots import CELLS_PER_BLOCK, ballot_weights
from rankagg_plugins.rules._rule import steps

_BYTES_PER_ENTRY = 60


def sorted_places(
    profile: Profile, place: Callable[[Floats], Floats], context: Context, rule: str
) -> Iterator[tuple[Floats, Floats]]:
    """For block after block of items: their places, rising, and the weight up to each.

    `place` turns rows of positions into the rule's own measure. Both results have a row per
    item, which ends in NaN of weight 0 where the item has fewer places than others.
    """
    blocks = _from_entries if profile.is_sparse else _from_table
    for places, weights in blocks(profile, place, context, rule):
        order = np.argsort(places, axis=1)
        rising = np.take_along_axis(places, order, axis=1)
        weights = np.take_along_axis(weights, order, axis=1)
        yield rising, np.cumsum(np.where(np.isnan(rising), 0, weights), axis=1)


def _from_table(
    profile: Profile, place: Callable[[Floats], Floats], context: Context, rule: str
) -> Iterator[tuple[Floats, Floats]]:
    """Items × rankings of places, and of their weights."""
    rankings, n = profile.positions.shape
    require_memory(profile.positions.nbytes, f"{rule} on {rankings:,} rankings of {n:,} items")
    weights, places = ballot_weights(profile), np.empty((n, rankings))
    for rows in steps(rankings, CELLS_PER_BLOCK // n, context):
        places[:, rows] = place(profile.positions[rows]).T
    for items in steps(n, CELLS_PER_BLOCK // rankings, context):
        yield places[items], weights[None, :]


def _from_entries(
    profile: Profile, place: Callable[[Floats], Floats], context: Context, rule: str
) -> Iterator[tuple[Floats, Floats]]:
    """The same, with just as many columns as one of the block's items has places."""
    n, size = len(profile.items), int(profile.lengths.sum())
    require_memory(_BYTES_PER_ENTRY * size, f"{rule} on {size:,} places")
    row_weights, parts = ballot_weights(profile), []
    for block in profile.blocks():
        r, j = np.nonzero(~np.isnan(block.positions))
        parts.append((block.items[r, j], place(block.positions)[r, j], row_weights[block.rows[r]]))
    owners, places, weights = map(np.concatenate, zip(*parts, strict=True))
    by_item, uses = np.argsort(owners, kind="stable"), np.bincount(owners, minlength=n)
    firsts = np.cumsum(uses) - uses
    for items in steps(n, CELLS_PER_BLOCK // uses.max(), context):
        columns = np.arange(max(1, uses[items].max()))
        real = columns < uses[items, None]
        index = by_item[(firsts[items, None] + columns) * real]
        yield np.where(real, places[index], np.nan), weights[index]
