"""Ctrl-C as a request to stop."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from rankagg_core._context import Run

# A wrapper script may pass on a signal that this process got too.
_ECHO_SECONDS = 0.5


@contextmanager
def on_interrupt(handler: Callable[..., None]) -> Iterator[None]:
    """Send Ctrl-C to `handler`, unless the program has set one of its own."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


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
