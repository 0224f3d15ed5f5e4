"""Asks HiGHS, in the worker process, for an order that keeps every class under its cap."""

from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import highspy
import numpy as np

from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.programs import Program, Rows

_INFINITY = highspy.kHighsInf
# HiGHS works to tolerances, so its bounds are lowered by this part of the largest cap.
_MARGIN = 1e-6
_OBJECTIVE_RANGE = 1000.0
_OPTIONS = {
    "mip_feasibility_tolerance": 1e-8,
    # A cutoff lets HiGHS fix variables by reduced costs, as an incumbent would.
    "objective_bound": _OBJECTIVE_RANGE * (1 + _MARGIN),
    # Annealing has done the finding. What is left is nearly always a proof that there is no more.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Finding(NamedTuple):
    """A lower bound on the orders under the caps (infinite if there is none), or such an order."""

    bound: float = 0.0
    order: Ints | None = None


@attrs.frozen(eq=False, kw_only=True)
class HighsJob:
    """Class k's cost is `units[k] × (constants[k] + slopes[k] · x)`, and at most `caps[k]`.

    In each conflict, the classes of one side or the other must stay a unit under their caps.
    """

    program: Program
    slopes: Floats
    constants: Floats
    units: Floats
    caps: Floats
    conflicts: list[tuple[Ints, Ints]]

    def __call__(self, report: Callable[[Finding], None]) -> None:
        highs, count = self._build(), self.slopes.shape[1]
        unit = self.caps.max() / _OBJECTIVE_RANGE
        found: list[Floats] = []
        reported = 0.0

        def watch(event: Any) -> None:
            nonlocal reported
            bound = (event.data_out.mip_dual_bound - _MARGIN * _OBJECTIVE_RANGE) * unit
            if reported < bound < np.inf:
                reported = bound
                report(Finding(bound=min(bound, self.caps.max())))
            event.interrupt(bool(found))

        highs.cbMipInterrupt += watch
        highs.cbMipImprovingSolution += lambda event: found.append(
            np.array(event.data_out.mip_solution)
        )
        while True:
            found.clear()
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible:
                return report(Finding(bound=np.inf))
            if status == highspy.HighsModelStatus.kOptimal:
                found.append(np.array(highs.getSolution().col_value))
            if not found:
                raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
            outcome = self.program.read(found[-1][:count] > 0.5)
            if not isinstance(outcome, Rows):
                return report(Finding(order=outcome))
            _add(highs, outcome)

    def _build(self) -> highspy.Highs:
        """Minimise q, the worst cost, to guide the search and for a bound if it is cut short.

        The columns are x, then one for each conflict to say which side gives way, then q.
        """
        highs, (classes, count) = highspy.Highs(), self.slopes.shape
        highs.silent()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        q = count + len(self.conflicts)
        highs.addVars(q + 1, np.zeros(q + 1), np.append(np.ones(q), _OBJECTIVE_RANGE))
        highs.changeColCost(q, 1.0)
        highs.changeColsIntegrality(q, np.arange(q, dtype=np.int32), np.ones(q, np.uint8))
        columns, lower = np.tile(np.arange(q + 1), (classes, 1)), np.full(classes, -_INFINITY)
        capped, room = np.zeros((classes, q + 1)), self.caps / self.units - self.constants
        capped[:, :count] = self.slopes
        below_q = capped.copy()
        for column, (even, odd) in enumerate(self.conflicts, count):
            capped[even, column], capped[odd, column] = 1, -1
            room[odd] -= 1
        _add(highs, Rows(columns, capped, lower, room))
        # Raising a tiny coefficient of q, or leaving out a class that pays little, only loosens.
        below_q[:, q] = -np.maximum(self.caps.max() / _OBJECTIVE_RANGE / self.units, 1e-6)
        kept = self.caps >= 1e-4 * self.caps.max()
        _add(highs, Rows(columns[kept], below_q[kept], lower[kept], -self.constants[kept]))
        for rows in self.program.first_rows():
            _add(highs, rows)
        return highs


def _add(highs: highspy.Highs, rows: Rows) -> None:
    used = rows.values != 0
    starts = np.append(0, np.cumsum(used.sum(axis=1))[:-1]).astype(np.int32)
    columns = rows.columns[used].astype(np.int32)
    status = highs.addRows(
        len(rows.lower), rows.lower, rows.upper, len(columns), starts, columns, rows.values[used]
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
