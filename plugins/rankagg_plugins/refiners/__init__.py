"""Built-in refiners."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_refiners() -> list[type]:
    return []
