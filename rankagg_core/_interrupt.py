"""Ctrl-C as a request to stop."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rankagg_core._context import Run

# A wrapper script may pass on a signal that this process got too.
_ECHO_SECONDS = 0.5


@contextmanager
def gentle_interrupt(run: Run) -> Iterator[None]:
    """Let the first Ctrl-C ask the stages to stop. A second one raises as usual.

    A program that has set a handler of its own keeps it.
    """
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return

    first_pressed = 0.0

    def ask_to_stop(*_: object) -> None:
        nonlocal first_pressed
        if not run.interrupted:
            run.interrupted, first_pressed = True, time.monotonic()
        elif time.monotonic() > first_pressed + _ECHO_SECONDS:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
