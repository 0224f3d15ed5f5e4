"""How many of a run's jobs are finished, on standard error."""

import sys
import time
from typing import TYPE_CHECKING, Self

from rankagg_core._cli._console import say
from rankagg_core._support.wording import counted, printable

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BETWEEN_LOG_LINES = 5.0


class JobProgress:
    """A bar on a terminal, and an occasional line in a log."""

    def __init__(self) -> None:
        self._bar = _make_bar() if sys.stderr.isatty() else None
        self._next_line = 0.0

    def __enter__(self) -> Self:
        if self._bar is not None:
            self._task = self._bar.add_task("Checking the config and its data", total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def update(self, finished: int, total: int) -> None:
        text = f"{finished:,} of {counted(total, 'job')} finished"
        if self._bar is None:
            if time.monotonic() >= self._next_line or finished == total:
                say(text)
                self._next_line = time.monotonic() + _SECONDS_BETWEEN_LOG_LINES
        elif self._bar.tasks[0].total is None:
            # The jobs of a run that is resumed must not count towards the pace.
            self._bar.reset(self._task, description=text, total=total, completed=finished)
        else:
            self._bar.update(self._task, description=text, completed=finished)

    def note(self, text: str) -> None:
        if self._bar is None:
            say(f"Note: {text}")
        else:
            self._bar.console.out(f"Note: {printable(text)}", highlight=False)


def _make_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
