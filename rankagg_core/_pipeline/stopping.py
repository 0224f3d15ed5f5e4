"""Ctrl-C as a request to stop."""

import time
from contextlib import AbstractContextManager

from rankagg_core._interfaces.context import Run
from rankagg_core._support.interrupt import on_interrupt

# A wrapper script may pass on a signal that this process got too.
_ECHO_SECONDS = 0.5


def gentle_interrupt(run: Run) -> AbstractContextManager[None]:
    """Let the first Ctrl-C ask the stages to stop. A second one raises as usual."""
    first_pressed = 0.0

    def ask_to_stop(*_: object) -> None:
        nonlocal first_pressed
        if not run.interrupted:
            run.interrupted, first_pressed = True, time.monotonic()
        elif time.monotonic() > first_pressed + _ECHO_SECONDS:
            raise KeyboardInterrupt

    return on_interrupt(ask_to_stop)
