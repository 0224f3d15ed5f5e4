"""Selectors: the paper's methods that return one of the input rankings."""

from rankagg_core import Selector, hookimpl
from rankagg_plugins.selectors.min_pick import MinPick
from rankagg_plugins.selectors.pick import PickBest, PickRandom


@hookimpl
def rankagg_selectors() -> list[type[Selector]]:
    return [PickRandom, PickBest, MinPick]
