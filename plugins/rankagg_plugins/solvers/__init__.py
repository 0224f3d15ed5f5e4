"""Built-in solvers."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_solvers() -> list[type]:
    return []
