"""A rounder that keeps the best of many noisy sorts."""

import attrs

from rankagg_core import Context, Problem, Ranking, Rounder, Solution, hookimpl


@attrs.frozen
class NoisySort(Rounder):
    """The best of many sorts of the relaxed positions, with noise added."""

    name = "noisy-sort"
    needs = "positions"

    tries: int = attrs.field(default=100, validator=attrs.validators.ge(0))
    noise: float = attrs.field(default=1.0, validator=attrs.validators.ge(0))

    def round(self, problem: Problem, solution: Solution, context: Context) -> Ranking:
        best = Ranking.from_order(solution.positions.argsort())
        least = problem.class_costs(best).max()
        for _ in range(self.tries):
            if context.should_stop():
                break
            ranking = Ranking.from_order(
                context.rng.normal(solution.positions, self.noise).argsort()
            )
            if (cost := problem.class_costs(ranking).max()) < least:
                best, least = ranking, cost
        return best


@hookimpl
def rankagg_pipelines() -> dict[str, str]:
    return {"noisy-lp": "pyomo+noisy-sort"}
