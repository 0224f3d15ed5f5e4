"""A footrule in which the top places matter most."""

import attrs
import numpy as np

from rankagg_core import PositionDistance, Ranking


@attrs.frozen
class TopWeighted(PositionDistance):
    """The sum over items of the change in 1 / position ** power."""

    name = "top-weighted"
    pseudometric = True
    takes_ties = True

    power: float = attrs.field(default=1.0, validator=attrs.validators.gt(0))

    def worth(self, positions: np.ndarray) -> np.ndarray:
        return 1 / positions**self.power

    def between(self, candidate: Ranking, given: Ranking) -> float:
        return float(np.abs(self.worth(candidate.positions) - self.worth(given.positions)).sum())

    def position_costs(self, given: Ranking) -> np.ndarray:
        # Row a, column p: the cost of putting item a in position p + 1.
        places = np.arange(1.0, len(given) + 1)
        return np.abs(self.worth(given.positions)[:, None] - self.worth(places))
