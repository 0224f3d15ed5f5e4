"""The costs that strict orders can have."""

import attrs
import numpy as np

from rankagg_plugins._arrays import Floats

TOLERANCE = 1e-9
"""Costs that differ by less than this fraction count as equal."""


@attrs.frozen(eq=False)
class Lattice:
    """Class k's cost lies in `[least, most]` and is `anchor` plus a whole number of steps.

    A step of 0 means that the costs follow no such grid. There is one order that costs every
    class its anchor plus an even number of steps.
    """

    anchor: Floats
    step: Floats
    least: Floats
    most: Floats

    def round_up(self, bound: float) -> float:
        """The least objective, at or above a lower bound, that an order might have."""
        bound = max(bound, float(self.least.max()), 0.0)
        safe = bound * (1 - TOLERANCE)
        on_grid = self.anchor + self.step * np.ceil(self._steps_to(safe))
        # The objective is some class's cost, so a class that never pays this much has no say.
        reachable = np.where(self.step > 0, on_grid, bound)[self.most >= safe]
        return max(float(reachable.min()), safe) if len(reachable) else bound

    def caps(self, objective: float) -> Floats:
        """The most that each class can pay in an order whose objective is below the given one."""
        below = objective * (1 - TOLERANCE)
        steps = np.floor(self._steps_to(below) + TOLERANCE)
        on_grid = self.anchor + self.step * steps
        # The allowance for rounding must not let the objective itself back in.
        on_grid -= self.step * (on_grid > objective * (1 - TOLERANCE / 2))
        return np.minimum(np.where(self.step > 0, on_grid, below), self.most)

    def _steps_to(self, cost: float) -> Floats:
        return (cost - self.anchor) / np.where(self.step > 0, self.step, 1.0)
