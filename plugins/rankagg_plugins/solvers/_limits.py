"""The time that open-ended solvers take when the user sets no limit."""

from rankagg_core import Context

_DEFAULT_SECONDS = 30.0


def with_default_limit(context: Context) -> Context:
    return context.limited(_DEFAULT_SECONDS) if context.seconds_left is None else context
