"""The classic rules."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_solvers() -> list[type]:
    return []
