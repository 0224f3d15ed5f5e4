"""Compiles hot loops with numba. Import this only where the work starts, never at load time."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TypeVar, cast

import numba
from numba.core import event

from rankagg_core import Context

F = TypeVar("F", bound=Callable[..., object])

# Reordering sums lets loops use vector units. Infinity and NaN keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}


class _PauseWhileCompiling(event.Listener):  # type: ignore[misc]
    """Keeps compiling, and loading what was compiled before, out of time limits."""

    def __init__(self) -> None:
        self._pauses: list[AbstractContextManager[None]] = []

    def on_start(self, _: object) -> None:
        self._pauses.append(Context.paused())
        self._pauses[-1].__enter__()

    def on_end(self, _: object) -> None:
        self._pauses.pop().__exit__(None, None, None)


event.register("numba:compiler_lock", _PauseWhileCompiling())


def kernel(function: F) -> F:
    """Compile on first use, release the GIL, and cache the machine code where that is possible."""
    try:
        return cast("F", numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return cast("F", numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A step that kernels share. It becomes part of each, so calling it costs nothing."""
    return cast("F", numba.njit(inline="always", **_OPTIONS)(function))
