"""The default pipeline."""

import attrs

from rankagg_core import Context, Problem, Solution, Solver
from rankagg_plugins._search.strategy.effort import UNTIL_THE_LIMIT, WHILE_IT_HELPS
from rankagg_plugins.solvers._limits import with_default_limit


@attrs.frozen
class Auto(Solver):
    """The best ranking and the tightest bound that the time allows, for any objective.

    With a time limit it uses all of it, unless it has a proof. Without one it also stops when
    more time is unlikely to help, and at 30 s. Of orders with the same worst cost it prefers the
    one with the lower total.
    """

    name = "auto"

    def solve(self, problem: Problem, context: Context) -> Solution:
        from rankagg_plugins._search.strategy.methods import solve

        effort = WHILE_IT_HELPS if context.seconds_left is None else UNTIL_THE_LIMIT
        return solve(problem, with_default_limit(context), effort)
