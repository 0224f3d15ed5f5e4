"""Closes the gap by branch and bound, on as small a program as the relaxation allows."""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from rankagg_core import Context
from rankagg_plugins._arrays import Array, Floats, Ints
from rankagg_plugins._search.highs_job import HighsJob
from rankagg_plugins._search.incumbent import Incumbent
from rankagg_plugins._search.programs import AssignmentProgram, OrderingProgram, Program, closure
from rankagg_plugins._search.prox import PairRelaxation
from rankagg_plugins._search.relaxation import Relaxation
from rankagg_plugins._search.tables import Tables
from rankagg_plugins._worker import reports

# An order that HiGHS lets through, and is no better, is within its tolerance of the caps.
_NEAR_MISS = 1e-7
OPT = {}


class Branching:
    """The question "is any order better than the incumbent?", with most choices ruled out.

    A better order keeps each class under its cap, so its α-weighted cost is at most α · caps.
    A choice whose penalty alone takes the bound past that cannot be part of it. This holds for any
    number of classes, unlike the majority rules of Kemeny aggregation.
    """

    def __init__(self, tables: Tables, relaxation: Relaxation, best: Incumbent) -> None:
        self._tables, self._relaxation, self._best = tables, relaxation, best
        self._caps = tables.lattice.caps(best.to_beat)
        room = float(relaxation.alpha @ self._caps) - relaxation.bound + 1e-11 * best.to_beat
        barred = relaxation.penalties() > room
        if tables.pairs:
            np.fill_diagonal(barred, False)
            self._forced = closure(barred.T)
            self._free = np.triu(~(self._forced | self._forced.T), 1)
            self._hopeless = room < 0 or bool(self._forced.diagonal().any())
        else:
            self._free = ~barred
            self._hopeless = room < 0 or not self._free.any(axis=0).all()
        self.size = 0 if self._hopeless else int(self._free.sum())
        """The number of 0/1 variables."""

    def run(self, context: Context, meanwhile: Callable[[], object]) -> Ints | None:
        """Return a better order, or raise the incumbent's bound as far as time allows."""
        best = self._best
        if self._hopeless:
            best.raise_bound(best.to_beat)
            return None
        with closing(reports(self._job(), context, meanwhile)) as findings:
            order = None
            for finding in findings:
                bound = min(finding.bound, best.to_beat)
                best.raise_bound(min(self._tables.lattice.round_up(bound), best.to_beat))
                order = finding.order
                if best.good_enough and finding.bound < np.inf:
                    break
        if order is not None and self._tables.costs(order).max() >= best.to_beat * (1 - 1e-12):
            self._caps = np.minimum(self._caps, best.to_beat * (1 - _NEAR_MISS))
            print("near miss")
            return self.run(context, meanwhile)
        return order

    def _job(self) -> HighsJob:
        tables = self._tables
        program: Program
        slopes: Array = tables.entries[self._free].T.astype(np.float64)
        constants: Floats = tables.base
        if isinstance(self._relaxation, PairRelaxation):
            program = OrderingProgram(self._forced, self._relaxation.binding_triples())
            # With every variable at 0, each open pair has its higher number first.
            paid = np.maximum(tables.entries[self._forced | self._free.T], 0)
            constants = constants + paid.sum(axis=0, dtype=np.float64)
        else:
            program = AssignmentProgram(self._free)
        return HighsJob(program, slopes, constants, tables.scale, self._caps, OPT)
