"""Head-to-head margins, for the rules that compare pairs."""

import numpy as np

from rankagg_core import Context, Profile
from rankagg_plugins._arrays import Floats
from rankagg_plugins._memory import require_memory
from rankagg_plugins.rules._ballots import ROUNDING, ballot_weights
from rankagg_plugins.rules._rule import steps

_COMPARISONS_PER_STEP = 1 << 28

# Counting holds four tables of doubles at its peak, and no rule needs more than five.
_BYTES_PER_PAIR = 40


def margins(profile: Profile, context: Context, rule: str) -> Floats:
    """n × n: the weight that puts a before b, less the weight that puts b before a.

    A ranking that ties the two, or ignores either, counts for neither side.
    """
    n = len(profile.items)
    require_memory(_BYTES_PER_PAIR * n * n, f"{rule} on {n:,} items")
    from rankagg_plugins.distances._kernels import count_preferences
    from rankagg_plugins.rules._kernels import add_preferences

    weights, against = ballot_weights(profile), np.zeros((n, n))
    if profile.is_sparse:
        blocks = list(profile.blocks())
        for step in steps(len(blocks), 1, context):
            block = blocks[step.start]
            add_preferences(against, block.items, block.positions, weights[block.rows])
    else:
        for rows in steps(len(weights), _COMPARISONS_PER_STEP // (n * n), context):
            against += count_preferences(profile.positions[rows], weights[rows])
    margin = against.T - against
    drawn = np.abs(margin) <= ROUNDING * against
    margin[drawn | drawn.T] = 0
    return margin
