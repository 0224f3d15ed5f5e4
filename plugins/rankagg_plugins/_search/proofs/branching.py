"""Closes the gap by branch and bound, on as small a program as the relaxation allows."""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Floats, Ints
from rankagg_plugins._search.bounds.parity import Parity
from rankagg_plugins._search.bounds.prox import PairRelaxation
from rankagg_plugins._search.bounds.relaxation import Relaxation
from rankagg_plugins._search.costs.incumbent import CLOSE, Incumbent
from rankagg_plugins._search.costs.tables import Tables
from rankagg_plugins._search.proofs.highs_job import HighsJob
from rankagg_plugins._search.proofs.programs import (
    AssignmentProgram,
    OrderingProgram,
    Program,
    closure,
)
from rankagg_plugins._worker import WorkerError, reports

# Where costs follow no grid, HiGHS cannot tell "better" from "equal" more finely than this.
_RESOLUTION = 1e-7
# Above this many items the transitive closure would take too long to interrupt.
_MOST_CLOSED = 2000


class Branching:
    """The question "is any order better than the incumbent?", with most choices ruled out.

    A better order keeps each class under its cap, so its α-weighted cost is at most α · caps.
    A choice whose penalty alone takes the bound past that cannot be part of it. This holds for any
    number of classes, unlike the majority rules of Kemeny aggregation.
    """

    def __init__(
        self, tables: Tables, relaxation: Relaxation, parity: Parity, best: Incumbent
    ) -> None:
        self._tables, self._relaxation, self._best = tables, relaxation, best
        self._caps = tables.lattice.caps(best.to_beat)
        self._conflicts = parity.conflicts(self._caps)
        room = parity.room(relaxation, self._caps)
        barred = relaxation.penalties() > max(room, 0.0)
        if tables.pairs:
            self._forced = closure(barred.T) if tables.items <= _MOST_CLOSED else barred.T
            self._free = np.triu(~(self._forced | self._forced.T), 1)
            self._impossible = room < 0 or bool(self._forced.diagonal().any())
        else:
            self._free = ~barred
            self._impossible = room < 0 or not self._free.any(axis=0).all()
        self.size = 0 if self._impossible else int(self._free.sum())
        """The number of 0/1 variables."""

    def run(self, context: Context, work: float, meanwhile: Callable[[], bool]) -> Ints | None:
        """Return a better order, or raise the incumbent's bound as far as about `work` allows."""
        best, margin = self._best, 0.0
        if self._impossible:
            best.raise_bound(best.to_beat)
            return None
        while (
            order := self._ask_highs(self._job(margin, work), margin, context, meanwhile)
        ) is not None:
            if self._tables.costs(order).max() < best.to_beat * (1 - CLOSE):
                return order
            # It slipped through on HiGHS's tolerances, so ask for a clearer improvement.
            margin = max(10 * margin, _RESOLUTION)
            if margin > _RESOLUTION:
                best.gap = max(best.gap, 2 * margin)
        return None

    def _ask_highs(
        self, job: HighsJob, margin: float, context: Context, meanwhile: Callable[[], bool]
    ) -> Ints | None:
        best, order = self._best, None
        ceiling = best.to_beat * (1 - margin if margin > _RESOLUTION else 1)
        try:
            with closing(reports(job, context, meanwhile)) as findings:
                for bound, order in findings:
                    rounded = self._tables.lattice.round_up(min(bound, ceiling))
                    best.raise_bound(min(rounded, ceiling))
                    if best.good_enough and bound < np.inf and order is None:
                        break
        except WorkerError as error:
            context.note(f"{error} The search went on without it.")
        return order

    def _job(self, margin: float, work: float) -> HighsJob:
        tables = self._tables
        program: Program
        constants: Floats = tables.base
        if isinstance(self._relaxation, PairRelaxation):
            program = OrderingProgram(self._forced, self._relaxation.binding_triples())
            # With every variable at 0, each open pair has its higher number first.
            paid = np.maximum(tables.entries[self._forced | self._free.T], 0)
            constants = constants + paid.sum(axis=0, dtype=np.float64)
        else:
            program = AssignmentProgram(self._free)
        # Rows are counted in steps, which makes them whole numbers whatever the weights are.
        # With no grid they are made large, so that HiGHS's absolute tolerances are fine enough.
        slopes = tables.entries[self._free].T * tables.scale[:, None]
        largest = np.abs(slopes).max(axis=1, initial=0.0)
        step = tables.lattice.step
        units = np.where(step > 0, step, np.where(largest > 0, largest / 1000, tables.scale))
        return HighsJob(
            program=program,
            slopes=slopes / units[:, None],
            constants=constants * tables.scale / units,
            units=units,
            caps=np.minimum(self._caps, self._best.to_beat * (1 - margin)),
            conflicts=[] if margin else self._conflicts,
            work=work,
        )
