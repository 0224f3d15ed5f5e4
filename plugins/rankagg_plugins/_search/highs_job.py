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


class Finding(NamedTuple):
    """A lower bound on the orders under the caps (infinite if there is none), or such an order."""

    bound: float = 0.0
    order: Ints | None = None


@attrs.frozen(eq=False)
class HighsJob:
    """Class k's cost is `scale[k] × (constants[k] + slopes[k] · x)`, and at most `caps[k]`."""

    program: Program
    slopes: Floats
    constants: Floats
    scale: Floats
    caps: Floats
    options: dict = {}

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
        """Minimise q, the worst cost, as a guide to the search and for a bound if it is cut short.

        Rows stay in each class's own units, so that weights of any size leave them well scaled.
        """
        highs, (classes, count) = highspy.Highs(), self.slopes.shape
        highs.silent()
        highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        for k, v in self.options.items():
            highs.setOptionValue(k, v)
        highs.addVars(count + 1, np.zeros(count + 1), np.append(np.ones(count), _OBJECTIVE_RANGE))
        highs.changeColCost(count, 1.0)
        highs.changeColsIntegrality(
            count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)
        )
        columns, lower = np.tile(np.arange(count + 1), (classes, 1)), np.full(classes, -_INFINITY)
        room = self.caps / self.scale - self.constants
        _add(highs, Rows(columns[:, :-1], self.slopes, lower, room))
        # Raising a tiny coefficient of q only loosens its row.
        per_q = np.maximum(self.caps.max() / _OBJECTIVE_RANGE / self.scale, 1e-6)
        kept = (self.caps > 1e-4 * self.caps.max()) | (self.caps == self.caps.max())
        values = np.c_[self.slopes, -per_q]
        _add(highs, Rows(columns[kept], values[kept], lower[kept], -self.constants[kept]))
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
