"""What a profile from a generator or reducer must satisfy. Its constructor checks none of it."""

import numpy as np

from rankagg_core._model.profile import Profile
from rankagg_core._model.ranking import to_positions
from rankagg_core.testing._check import Fault


def require_valid(profile: object) -> None:
    """Raise `Fault` unless this is a profile whose fields agree."""
    if not isinstance(profile, Profile):
        raise Fault(f"It gave a {type(profile).__name__}, and not a Profile.")
    positions, starts, classes = profile.positions, profile.starts, len(profile.class_names)
    if positions.shape != (len(profile.counts), len(profile.items)):
        fault = "`positions` needs a row for each count and a column for each item"
    elif not np.array_equal(positions, to_positions(positions), equal_nan=True):
        fault = "`positions` must count from 1, with tied items at the mean of their places"
    elif len(starts) != classes + 1 or len(profile.weights) != classes:
        fault = "each class needs one entry in `class_names`, `weights` and `starts`"
    elif starts[0] != 0 or starts[-1] != len(positions) or np.diff(starts).min() < 1:
        fault = "`starts` must rise from 0 to the number of rows"
    elif not (profile.counts.min() > 0 and profile.weights.min() > 0):
        fault = "counts and weights must be positive"
    else:
        return
    raise Fault(f"In its profile, {fault}. Profile.from_ranks(…) builds a valid one.")
