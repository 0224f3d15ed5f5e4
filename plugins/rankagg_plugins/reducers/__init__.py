"""Reducers: each replaces a problem by an easier one."""

from rankagg_core import Reducer, hookimpl
from rankagg_plugins.reducers.nearest import Nearest
from rankagg_plugins.reducers.pool import Pool


@hookimpl
def rankagg_reducers() -> list[type[Reducer]]:
    return [Nearest, Pool]
