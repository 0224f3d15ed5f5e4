"""The rounding of mmKT-Conv."""

import attrs
import numpy as np

from rankagg_core import Context, InputError, PairDistance, Problem, Ranking, Rounder, Solution
from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._memory import require_memory
from rankagg_plugins.rounders._splitting import order_by_splitting

_TOLERANCE = 1e-7
_GRACE_SECONDS = 0.2


class _CutShortError(Exception):
    pass


@attrs.frozen
class Pivot(Rounder):
    """Quicksort on the pivot that adds least to any class's relaxed cost: the paper's rule.

    Of equally good pivots it takes the one that splits most evenly. If time runs out, the groups
    that remain are sorted by their relaxed positions.
    """

    name = "pivot"
    needs = "pairs"

    def check(self, problem: Problem) -> None:
        if problem.structure != "pairs":
            raise InputError(
                f"pivot needs a pair distance such as kemeny, not {problem.distance}. "
                "Round with sort instead."
            )

    def round(self, problem: Problem, solution: Solution, context: Context) -> Ranking:
        assert solution.pairs is not None
        profile, n = problem.profile, len(solution.pairs)
        require_memory(8.0 * n * n * (len(profile.class_names) + 8), f"pivot on {n:,} items")
        u = np.clip(solution.pairs, 0, 1)
        np.fill_diagonal(u, 0)
        # The paper's h: u rounded, with an exact ½ going to the item with the higher number.
        higher_first = np.tril(u >= 0.5 - _TOLERANCE, -1)
        h = higher_first | np.triu(~higher_first.T, 1)
        tables: dict[int, Floats] = {}

        def class_table(k: int) -> Floats:
            if context.should_stop(_GRACE_SECONDS):
                raise _CutShortError
            if k not in tables:
                tables[k] = _class_table(problem, k)
            return tables[k]

        def split(group: Ints) -> list[Ints]:
            within = np.ix_(group, group)
            first, relaxed = h[within], u[within]
            wins = first.sum(axis=1)
            if len(np.unique(wins)) == len(group):  # No cycles: any pivots give this order.
                return list(group[np.argsort(-wins), None])
            ratios = np.zeros(len(group))
            try:
                for k in range(len(profile.class_names)):
                    ratios = np.maximum(
                        ratios, pivot_ratios(first, relaxed, class_table(k)[within])
                    )
            except _CutShortError:
                return list(group[np.argsort(relaxed.sum(axis=0), kind="stable"), None])
            best = np.flatnonzero(ratios <= ratios.min() + _TOLERANCE)
            v = best[np.argmin(np.abs(2 * wins[best] - len(group) + 1))]
            return [group[first[:, v]], group[v : v + 1], group[first[v]]]

        return order_by_splitting(n, split)


def pivot_ratios(h: Array, u: Floats, costs: Floats) -> Floats:
    """The paper's A/B for one class and each pivot v: rounded over relaxed cost of the pairs that
    v decides. These are the pairs with v, and those with one item on each side of it."""
    first = h.astype(np.float64)
    rounded = first * costs
    relaxed = u * costs
    relaxed += relaxed.T.copy()
    a = rounded.sum(axis=0) + rounded.sum(axis=1) + ((first.T @ costs) * first).sum(axis=1)
    b = relaxed.sum(axis=1) + ((first.T @ relaxed) * first).sum(axis=1)
    zero = _TOLERANCE * costs.max()
    ratios: Floats = np.where(a > zero, np.inf, 0.0)
    np.divide(a, b, out=ratios, where=b > zero)
    return ratios


def _class_table(problem: Problem, k: int) -> Floats:
    """The transpose of the paper's w, less its factor λ/m, which cancels in A/B."""
    assert isinstance(problem.distance, PairDistance)
    profile, rows = problem.profile, problem.profile.rows(k)
    table = problem.distance.summed_pair_costs(profile.positions[rows], profile.counts[rows])
    return table - min(table.min(), 0.0)
