"""The progress line on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rankagg_core._cli._console import say
from rankagg_core._interfaces.context import Progress
from rankagg_core._registry.hookspecs import hookimpl
from rankagg_core._registry.plugins import disable, register
from rankagg_core._support.clock import clock
from rankagg_core._support.wording import number, percent, printable

_QUIET_SECONDS = 0.7
_SECONDS_BETWEEN_LOG_LINES = 5.0


class ProgressLine:
    """A plugin that keeps the latest progress, for a thread that draws it."""

    def __init__(self) -> None:
        self._text = "starting"
        self.finished = threading.Event()

    @hookimpl
    def rankagg_progress(self, progress: Progress) -> None:
        parts = [f"{progress.seconds:.0f} s", progress.activity]
        if progress.objective is not None:
            parts.append(f"best {number(progress.objective)}")
        if progress.bound is not None:
            parts.append(f"bound {number(progress.bound)}")
        if progress.objective and progress.bound is not None:
            parts.append(f"gap {percent(max(0.0, 1 - progress.bound / progress.objective))}")
        self._text = printable(", ".join(parts))

    def _now(self) -> str:
        return "preparing compiled code, which is slow on first use" if clock.pauses else self._text

    def draw(self) -> None:
        """Show a spinner on a terminal, and an occasional line in a log. Quick runs show none."""
        if not sys.stderr.isatty():
            while not self.finished.wait(_SECONDS_BETWEEN_LOG_LINES):
                say(f"Working: {self._now()}")
        elif not self.finished.wait(_QUIET_SECONDS):
            from rich.console import Console
            from rich.text import Text

            with Console(stderr=True).status("") as status:
                while not self.finished.wait(0.1):
                    status.update(Text(f"{self._now()} (Ctrl-C keeps the best so far)"))


@contextmanager
def progress_line() -> Iterator[None]:
    """Show how solving goes for the length of the block."""
    line = register(ProgressLine())
    drawing = threading.Thread(target=line.draw, daemon=True)
    drawing.start()
    try:
        yield
    finally:
        line.finished.set()
        drawing.join()
        disable(ProgressLine.__name__)
