"""A footrule in which the top places matter most."""

import attrs
import numpy as np

from rankagg_core import PositionDistance, Ranking
from rankagg_plugins._arrays import Floats


@attrs.frozen
class TopWeighted(PositionDistance):
    """The sum over items of the change in 1 / position ** power.

    >>> TopWeighted().between(Ranking([1, 2, 3, 4]), Ranking([2, 1, 3, 4]))
    1.0
    """

    name = "top-weighted"
    gives_way = True
    pseudometric = True
    takes_ties = True

    power: float = attrs.field(
        default=1.0, validator=[attrs.validators.gt(0.0), attrs.validators.le(10.0)]
    )

    def _worth(self, positions: Floats) -> Floats:
        return positions**-self.power

    def between(self, candidate: Ranking, given: Ranking) -> float:
        return float(np.abs(self._worth(candidate.positions) - self._worth(given.positions)).sum())

    def to_each(self, candidate: Ranking, positions: Floats) -> Floats:
        ranked = ~np.isnan(positions)
        own = candidate.positions
        if not ranked.all():
            if candidate.has_ties:
                return super().to_each(candidate, positions)
            renumbered = np.cumsum(ranked[:, candidate.order], axis=1, dtype=np.float64)
            own = np.maximum(renumbered[:, own.astype(np.int64) - 1], 1)
        changes = np.abs(self._worth(own) - self._worth(positions))
        totals: Floats = changes.sum(axis=1, where=ranked)
        return totals

    def position_costs(self, given: Ranking) -> Floats:
        places = self._worth(np.arange(1.0, len(given) + 1))
        return np.abs(self._worth(given.positions)[:, None] - places)
