"""Local search."""

import attrs

from rankagg_core import Context, Problem, Ranking, Refiner


@attrs.frozen
class LocalSearch(Refiner):
    """Moves one item at a time, by annealing on a smoothed worst cost, until it stalls."""

    name = "local-search"

    def refine(self, problem: Problem, ranking: Ranking, context: Context) -> Ranking:
        from rankagg_plugins._search.strategy.methods import refine

        found = Ranking.from_order(refine(problem, ranking.order, context))
        # A ranking with ties can cost less than every strict one.
        if (
            ranking.has_ties
            and problem.class_costs(ranking).max() < problem.class_costs(found).max()
        ):
            return ranking
        return found
