"""rankagg: the ranking that is fairest to the worst-off group, with a proof of how good it is.

The names below, `rankagg_core.plots` and `rankagg_core.testing` are the whole public API.
"""

from rankagg_core._aggregate import aggregate, score
from rankagg_core._context import Context, Progress
from rankagg_core._distance import Distance, PairDistance, PositionDistance
from rankagg_core._errors import InputError, PluginError, RankaggError
from rankagg_core._generator import Generator
from rankagg_core._hookspecs import hookimpl
from rankagg_core._plugins import disable, register
from rankagg_core._problem import Problem
from rankagg_core._profile import Profile
from rankagg_core._ranking import Ranking
from rankagg_core._reader import Reader
from rankagg_core._reading import read
from rankagg_core._reading.collector import Collector
from rankagg_core._reading.source import Source
from rankagg_core._report import compare, write_report
from rankagg_core._result import ClassCost, Result
from rankagg_core._runs import run_config
from rankagg_core._stages import Reducer, Refiner, Rounder, Selector, Solution, Solver
from rankagg_core._writing import write

__all__ = [
    "ClassCost",
    "Collector",
    "Context",
    "Distance",
    "Generator",
    "InputError",
    "PairDistance",
    "PluginError",
    "PositionDistance",
    "Problem",
    "Profile",
    "Progress",
    "RankaggError",
    "Ranking",
    "Reader",
    "Reducer",
    "Refiner",
    "Result",
    "Rounder",
    "Selector",
    "Solution",
    "Solver",
    "Source",
    "aggregate",
    "compare",
    "disable",
    "hookimpl",
    "read",
    "register",
    "run_config",
    "score",
    "write",
    "write_report",
]
