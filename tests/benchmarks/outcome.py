"""What a run came to, and how two runs compare."""

import math
from typing import NamedTuple

from rankagg_core import Context

_DAY = 86_400


class Outcome(NamedTuple):
    cost: float = math.inf
    bound: float = 0.0
    seconds: float = 0.0
    text: str = ""
    """Stands in for the figures, where a job is not about one cost."""

    @property
    def gap(self):
        return 1 - self.bound / self.cost if self.cost else 0.0

    @property
    def standing(self):
        """Less is better: by cost, then by bound, then for a proof by time."""
        cost, bound = (float(f"{each:.7g}") for each in (self.cost, self.bound))
        return cost, -bound, self.seconds if cost == bound else math.inf

    def __str__(self):
        if self.text:
            return self.text
        if self.cost == math.inf:
            return f"no answer in {self.seconds:.0f} s"
        gap = f"gap {100 * self.gap:.3g}%" if self.bound > 0 else "no bound"
        return f"{self.cost:,.8g}, {'proven' if self.gap < 1e-9 else gap}, {self.seconds:.3g} s"


def timed(function, *arguments, **options):
    """The value and the seconds, on the clock of time limits: it stops while rankagg compiles."""
    watch = Context(time_limit=_DAY)
    return function(*arguments, **options), _DAY - watch.seconds_left
