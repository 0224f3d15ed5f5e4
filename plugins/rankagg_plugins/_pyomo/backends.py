"""The back ends, and what their statuses really mean."""

import math
import shutil
import time
from typing import Any, Literal, TypeAlias

from rankagg_core import InputError

Backend: TypeAlias = Literal["highs", "glpk", "cbc"]
Status: TypeAlias = Literal["optimal", "infeasible", "unfinished", "late", "failed"]
"""The first two prove something. When time runs out, `unfinished` has values and `late` none."""

_PROGRAMS = {
    "glpk": ("glpsol", "glpk-utils", "glpk", "glpk"),
    "cbc": ("cbc", "coinor-cbc", "cbc", "coincbc"),
}
_OPTIONS: dict[str, dict[str, object]] = {
    "highs": {"mip_rel_gap": 0.0},
    "glpk": {},
    "cbc": {"ratioGap": 0.0, "timeMode": "elapsed"},
}
# For a second try, without the steps that most often go wrong.
_PLAIN: dict[str, dict[str, object]] = {
    "highs": {"presolve": "off"},
    "glpk": {"noscale": "", "nopresol": ""},
    "cbc": {"presolve": "off", "preprocess": "off"},
}
_TIME_LIMIT = {"highs": "time_limit", "glpk": "tmlim", "cbc": "sec"}


def require_backend(backend: str) -> None:
    """Give the install commands for a back end that is missing."""
    if backend not in _OPTIONS:
        raise InputError(f"Unknown back end {backend!r}. Choose from: {', '.join(_OPTIONS)}.")
    if backend in _PROGRAMS and not shutil.which(_PROGRAMS[backend][0]):
        program, apt, brew, conda = _PROGRAMS[backend]
        raise InputError(
            f"The back end {backend} needs the program {program}, which is not on the PATH. "
            f"Install it with `sudo apt install {apt}`, `brew install {brew}` or "
            f"`conda install -c conda-forge {conda}`; or use backend=highs, which is built in."
        )


class Session:
    """One back end on one model. HiGHS keeps its basis from one solve to the next."""

    def __init__(self, backend: Backend, model: Any) -> None:
        self._backend, self._model = backend, model
        self._start(_OPTIONS[backend])

    def solve(self, deadline: float | None) -> Status:
        """Solve, and load the values if there are any.

        `deadline` is on the wall clock. Give an LP none: HiGHS would count the time of all earlier
        solves against it.
        """
        status = self._attempt(deadline)
        if status == "infeasible":
            if self._is_infeasible():
                return status
            status = "failed"
        if status == "failed":
            self._start(_OPTIONS[self._backend] | _PLAIN[self._backend])
            status = self._attempt(deadline)
        return "failed" if status == "infeasible" else status

    def _start(self, options: dict[str, object]) -> None:
        import pyomo.environ as pyo

        self._options = options
        self._solver = pyo.SolverFactory({"highs": "appsi_highs"}.get(self._backend, self._backend))

    def _is_infeasible(self) -> bool:
        """Ask again without the two things that make back ends say so falsely: a time limit, and
        the class rows, which a large enough q always meets."""
        self._model.classes.deactivate()
        try:
            return self._attempt(None) == "infeasible"
        finally:
            self._model.classes.activate()

    def _attempt(self, deadline: float | None) -> Status:
        began, options = time.time(), dict(self._options)
        seconds = math.inf if deadline is None else min(deadline - began, 1e6)
        if seconds <= 0:
            return "late"
        # Pyomo's own `timelimit` would kill the process and raise, and so lose its answer.
        if deadline is not None or self._backend == "highs":  # It remembers the last limit.
            limit = max(1, math.floor(seconds)) if self._backend == "glpk" else seconds
            options[_TIME_LIMIT[self._backend]] = limit
        results = self._solver.solve(self._model, load_solutions=False, options=options)
        condition = str(results.solver.termination_condition)
        if condition in ("infeasible", "infeasibleOrUnbounded"):
            return "infeasible"
        if not len(results.solution) or condition not in ("optimal", "feasible", "maxTimeLimit"):
            # Back ends round their limits down, and do not always say that one was the cause.
            return "late" if time.time() - began >= seconds / 2 else "failed"
        results.solver.status = "ok"  # Pyomo would log a warning for a time limit.
        self._model.solutions.load_from(results)
        # HiGHS can undo its presolve into NaN values, and still call them optimal.
        if any(math.isnan(variable.value or 0) for variable in self._model.x.values()):
            return "failed"
        return "optimal" if condition == "optimal" else "unfinished"
