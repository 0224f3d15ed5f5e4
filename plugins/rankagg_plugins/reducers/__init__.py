"""Built-in reducers."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_reducers() -> list[type]:
    return []
