"""How badly off each class is, in the terms of the result's fairness."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from rankagg_core._model.ranking import Floats, Ints
from rankagg_core._model.result import ClassCost

# A difference this small, beside the costs, is the rounding of sums.
_ROUNDING = 1e-10


@attrs.frozen(eq=False)
class Burdens:
    """A figure for each of a result's classes. The worst off have the largest."""

    name: str
    values: Floats
    is_worst: NDArray[np.bool_]

    @property
    def worst_first(self) -> Ints:
        return np.argsort(-self.values, kind="stable")


def burdens(classes: Sequence[ClassCost]) -> Burdens:
    """The cost; or, where the fairness measures from each class's best, what lies beyond that."""
    rows = [(c.cost, c.best, c.worst, c.weight) for c in classes]
    costs, best, worst, weights = np.array(rows, float).T
    name, values, noise = "cost", costs, _ROUNDING * costs
    if not np.isnan(best).any():
        name, values = "regret", np.where(np.abs(costs - best) > noise, costs - best, 0.0)
    if not np.isnan(worst).any():
        scale = weights / np.where(worst - best > noise, worst - best, np.inf)
        name, values, noise = "relative regret", values * scale, noise * scale
    return Burdens(name, values, (values + noise >= values.max()) & (values > 0))
