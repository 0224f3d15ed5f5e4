"""rankagg: the ranking that is fairest to the worst-off group, with a proof of how good it is.

The names below, `rankagg_core.plots` and `rankagg_core.testing` are the whole public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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

# Each name is imported on first use, so that `rankagg --help` and worker processes start quickly.
_HOMES = {
    "_aggregate": "aggregate score",
    "_context": "Context Progress",
    "_distance": "Distance PairDistance PositionDistance",
    "_errors": "InputError PluginError RankaggError",
    "_generator": "Generator",
    "_hookspecs": "hookimpl",
    "_plugins": "disable register",
    "_problem": "Problem",
    "_profile": "Profile",
    "_ranking": "Ranking",
    "_reader": "Reader",
    "_reading": "read",
    "_reading.collector": "Collector",
    "_reading.source": "Source",
    "_report": "compare write_report",
    "_result": "ClassCost Result",
    "_runs": "run_config",
    "_stages": "Reducer Refiner Rounder Selector Solution Solver",
    "_writing": "write",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
