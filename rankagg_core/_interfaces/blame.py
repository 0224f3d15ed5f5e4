"""Turns a crash inside a component into an error that names it."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rankagg_core._interfaces.component import Component
from rankagg_core._support.errors import InvalidRankingError, PluginError, RankaggError
from rankagg_core._support.extras import EXTRA_OF, missing_extra

FILE_MODULE_PREFIX = "rankagg_plugin_"
"""How the module that is made from a plugin file is named."""


def describe_crash(error: BaseException) -> str:
    """One line for an exception, with the place that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    frames_in_files = [frame for frame in frames if not frame.filename.startswith("<frozen")]
    text = f"{type(error).__name__}: {error}"
    if not frames_in_files or isinstance(error, SyntaxError):
        return text
    return f"{text} ({Path(frames_in_files[-1].filename).name}, line {frames_in_files[-1].lineno})"


@contextmanager
def blamed(component: Component) -> Iterator[None]:
    """Report an exception that was not raised on purpose as the fault of `component`."""
    try:
        yield
    except Exception as error:
        on_purpose = isinstance(error, RankaggError) and not isinstance(error, InvalidRankingError)
        if on_purpose or isinstance(error, MemoryError):
            raise
        if isinstance(error, ModuleNotFoundError) and error.name in EXTRA_OF:
            raise missing_extra(error.name) from None
        module = sys.modules.get(name := type(component).__module__)
        if name.startswith(FILE_MODULE_PREFIX) and module and module.__file__:
            name = Path(module.__file__).name
        raise PluginError(
            f"{component} (from {name}) failed with {describe_crash(error)}"
        ) from error
