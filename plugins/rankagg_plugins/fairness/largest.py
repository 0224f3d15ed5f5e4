"""The paper's objective."""

import attrs
import numpy as np

from rankagg_core import LinearFairness, Problem, Terms


@attrs.frozen
class Max(LinearFairness):
    """The largest class cost."""

    name = "max"
    gives_way = True

    def terms(self, problem: Problem) -> Terms:
        return Terms(np.ones(len(problem.profile.class_names)))
