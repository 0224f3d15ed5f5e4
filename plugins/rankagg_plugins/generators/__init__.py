"""Random profiles, for experiments and tests."""

from rankagg_core import Generator, hookimpl
from rankagg_plugins.generators.mallows import Mallows, TwoLevelMallows
from rankagg_plugins.generators.uniform import Uniform


@hookimpl
def rankagg_generators() -> list[type[Generator]]:
    return [Mallows, TwoLevelMallows, Uniform]
