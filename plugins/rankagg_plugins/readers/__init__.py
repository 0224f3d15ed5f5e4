"""Built-in readers."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_readers() -> list[type]:
    return []
