"""Refiners: each improves a ranking."""

from rankagg_core import Refiner, hookimpl
from rankagg_plugins.refiners.local_search import LocalSearch


@hookimpl
def rankagg_refiners() -> list[type[Refiner]]:
    return [LocalSearch]
