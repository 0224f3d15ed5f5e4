"""Built-in generators."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_generators() -> list[type]:
    return []
