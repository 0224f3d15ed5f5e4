"""A fairness between the worst cost and the mean."""

import numpy as np
from numpy.typing import NDArray

from rankagg_core import Fairness, Problem


class Squares(Fairness):
    """The sum of the squared class costs: all count, and those that pay more count more."""

    name = "squares"

    def objective(self, costs: NDArray[np.float64], problem: Problem) -> float:
        return float((costs**2).sum())
