"""The places that each item was given, in order, for the rules that use order statistics."""

from collections.abc import Callable, Iterator

import numpy as np

from rankagg_core import Context, Profile
from rankagg_plugins._arrays import Floats
from rankagg_plugins._memory import require_memory
from rankagg_plugins.rules._ballots import CELLS_PER_BLOCK, ballot_weights
from rankagg_plugins.rules._rule import steps


def sorted_places(
    profile: Profile, place: Callable[[Floats], Floats], context: Context, rule: str
) -> Iterator[tuple[Floats, Floats]]:
    """For block after block of items: their places, rising, and the weight up to each.

    `place` turns rows of positions into the rule's own measure. Both results have a row per
    item and a column per ranking; rankings that ignore the item come last, as NaN of weight 0.
    """
    rankings, n = profile.positions.shape
    require_memory(profile.positions.nbytes, f"{rule} on {rankings:,} rankings of {n:,} items")
    weights, places = ballot_weights(profile), np.empty((n, rankings))
    for rows in steps(rankings, CELLS_PER_BLOCK // n, context):
        places[:, rows] = place(profile.positions[rows]).T
    for items in steps(n, CELLS_PER_BLOCK // rankings, context):
        order = np.argsort(places[items], axis=1)
        rising = np.take_along_axis(places[items], order, axis=1)
        yield rising, np.cumsum(np.where(np.isnan(rising), 0, weights[order]), axis=1)
