"""The back ends, and what their statuses really mean."""

import math
import shutil
from typing import Any, Literal, TypeAlias

from rankagg_core import InputError, RankaggError

Backend: TypeAlias = Literal["highs", "glpk", "cbc"]
Status: TypeAlias = Literal["optimal", "infeasible", "unfinished", "nothing"]

_PROGRAMS = {
    "glpk": ("glpsol", "glpk-utils", "glpk", "glpk"),
    "cbc": ("cbc", "coinor-cbc", "cbc", "coincbc"),
}
_NO_GAP: dict[str, dict[str, float]] = {
    "highs": {"mip_rel_gap": 0.0},
    "glpk": {},
    "cbc": {"ratioGap": 0.0},
}


def require_backend(backend: str) -> None:
    """Give the install commands for a back end that is missing."""
    if backend not in _NO_GAP:
        raise InputError(f"Unknown back end {backend!r}. Choose from: {', '.join(_NO_GAP)}.")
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
        import pyomo.environ as pyo

        self._backend, self._model = backend, model
        self._options: dict[str, object] = dict(_NO_GAP[backend])
        self._solver = pyo.SolverFactory("appsi_highs" if backend == "highs" else backend)

    def solve(self, seconds: float | None) -> Status:
        """Solve, and load the values if there are any. Only `optimal` proves anything."""
        options = dict(self._options)
        if seconds is not None:
            # Pyomo's own `timelimit` would kill the process and raise, and so lose its answer.
            name = {"highs": "time_limit", "glpk": "tmlim", "cbc": "sec"}[self._backend]
            limit = min(seconds, 1e6)
            options[name] = max(1, math.floor(limit)) if self._backend == "glpk" else limit
        results = self._solver.solve(self._model, load_solutions=False, options=options)
        condition = str(results.solver.termination_condition)
        if condition in ("infeasible", "infeasibleOrUnbounded"):
            return "infeasible"
        if condition != "optimal" and seconds is None:
            raise RankaggError(f"{self._backend} stopped with the status {condition}.")
        if not len(results.solution) or condition not in ("optimal", "feasible", "maxTimeLimit"):
            return "nothing"
        results.solver.status = "ok"  # Pyomo would log a warning for a time limit.
        self._model.solutions.load_from(results)
        # HiGHS can undo its presolve into NaN values, and still call them optimal.
        damaged = any(math.isnan(variable.value or 0) for variable in self._model.x.values())
        if damaged and self._backend == "highs" and "presolve" not in self._options:
            self._options["presolve"] = "off"
            return self.solve(seconds)
        return "optimal" if condition == "optimal" else "unfinished"
