"""Built-in selectors."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_selectors() -> list[type]:
    return []
