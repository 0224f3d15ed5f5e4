"""Built-in rounders."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_rounders() -> list[type]:
    return []
