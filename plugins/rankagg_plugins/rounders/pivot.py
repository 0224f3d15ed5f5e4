"""The rounding of mmKT-Conv."""

import attrs
import numpy as np

from rankagg_core import Context, InputError, PairDistance, Problem, Ranking, Rounder, Solution
from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._memory import require_memory
from rankagg_plugins.rounders._splitting import order_by_splitting

_TOLERANCE = 1e-7
_GRACE_SECONDS = 0.2
_STEPS_PER_SECOND = 1e10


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
        n, classes = len(solution.pairs), len(problem.profile.class_names)
        require_memory(8.0 * n * n * (classes + 8), f"pivot on {n:,} items")
        return order_by_splitting(n, _Splitter(problem, solution.pairs, context).split)


class _Splitter:
    def __init__(self, problem: Problem, pairs: Floats, context: Context) -> None:
        self._problem, self._pairs, self._context = problem, pairs, context
        self._tables: dict[int, Floats] = {}

    def split(self, group: Ints) -> list[Ints]:
        if self._lacks_time_for(group):
            return self._sorted(group)
        within = np.ix_(group, group)
        u = np.clip(self._pairs[within], 0, 1)
        np.fill_diagonal(u, 0)
        # The paper's h: u rounded, with an exact ½ going to the item with the higher number.
        higher_first = np.tril(u >= 0.5 - _TOLERANCE, -1)
        h = higher_first | np.triu(~higher_first.T, 1)
        wins = h.sum(axis=1)
        if len(np.unique(wins)) == len(group):  # No cycles: any pivots give this order.
            return list(group[np.argsort(-wins), None])
        ratios = np.zeros(len(group))
        for k in range(len(self._problem.profile.class_names)):
            if self._lacks_time_for(group):
                return self._sorted(group)
            if k not in self._tables:
                self._tables[k] = _class_table(self._problem, k)
            ratios = np.maximum(ratios, pivot_ratios(h, u, self._tables[k][within]))
        best = np.flatnonzero(ratios <= ratios.min() + _TOLERANCE)
        v = best[np.argmin(np.abs(2 * wins[best] - len(group) + 1))]
        return [group[h[:, v]], group[v : v + 1], group[h[v]]]

    def _lacks_time_for(self, group: Ints) -> bool:
        """A matrix product cannot be interrupted, so one that would end too late is not begun."""
        return self._context.should_stop(_GRACE_SECONDS - len(group) ** 3 / _STEPS_PER_SECOND)

    def _sorted(self, group: Ints) -> list[Ints]:
        return list(group[np.argsort(-self._pairs[group].sum(axis=1), kind="stable"), None])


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
