"""Solvers. Each is a short description; the work is in `_search` and `_pyomo`."""

from rankagg_core import Solver, hookimpl
from rankagg_plugins.solvers.assignment import Assignment
from rankagg_plugins.solvers.auto import Auto
from rankagg_plugins.solvers.exact import Exact
from rankagg_plugins.solvers.prox import Prox
from rankagg_plugins.solvers.pyomo import Pyomo


@hookimpl
def rankagg_solvers() -> list[type[Solver]]:
    return [Auto, Exact, Prox, Assignment, Pyomo]
