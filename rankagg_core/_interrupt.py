"""Ctrl-C as a request to stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rankagg_core._context import Run


@contextmanager
def gentle_interrupt(run: Run) -> Iterator[None]:
    """Let the first Ctrl-C ask the stages to stop. If none has listened, a second one raises.

    A program that has set a handler of its own keeps it.
    """
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return

    def ask_to_stop(*_: object) -> None:
        if run.interrupted and run.stopped_by != "interrupt":
            raise KeyboardInterrupt
        run.interrupted = True

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
