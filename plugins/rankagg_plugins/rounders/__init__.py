"""Rounders: each turns a relaxed solution into a strict ranking."""

from rankagg_core import Rounder, hookimpl
from rankagg_plugins.rounders.pivot import Pivot
from rankagg_plugins.rounders.random_pivot import RandomPivot
from rankagg_plugins.rounders.sort import Sort


@hookimpl
def rankagg_rounders() -> list[type[Rounder]]:
    return [Pivot, RandomPivot, Sort]
