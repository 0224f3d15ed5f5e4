"""From MinMax to one vote a class."""

import attrs
import numpy as np

from rankagg_core import LinearFairness, Problem, Terms


@attrs.frozen
class Blend(LinearFairness):
    """(1 − mean) × the largest class cost + mean × their mean.

    >>> from rankagg_core import score
    >>> score({"x": [[1, 2, 3]], "y": [[3, 2, 1]]}, [1, 2, 3], fairness="blend").objective
    2.25
    """

    name = "blend"
    gives_way = True

    mean: float = attrs.field(
        default=0.5, validator=[attrs.validators.ge(0.0), attrs.validators.le(1.0)]
    )

    def terms(self, problem: Problem) -> Terms:
        classes = len(problem.profile.class_names)
        if self.mean == 1:
            return Terms(np.full((1, classes), 1 / classes))
        return Terms(np.full(classes, 1 - self.mean), shared=self.mean / classes)
