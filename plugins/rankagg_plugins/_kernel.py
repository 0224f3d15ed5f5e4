"""Compiles hot loops with numba. Import this only where the work starts, never at load time."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from rankagg_core import Context
from rankagg_plugins._kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., object])

_OPTIONS = {
    "nogil": True,
    # Reordering sums lets loops use vector units. Infinity and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
}


def kernel(function: F) -> F:
    """Compile on first use, release the GIL, and cache the machine code where that is possible."""
    compiled = _jit(function)
    with suppress(RuntimeError):  # Neither the package's folder nor the user's can be written.
        compiled._cache = KernelCache(function, _OPTIONS)
    return cast("F", compiled)


def inlined(function: F) -> F:
    """A step that kernels share. It becomes part of each, so calling it costs nothing."""
    # numba's own inline="always" can leave reference counting in the caller's inner loop.
    return cast("F", _jit(function, forceinline=True))


def _jit(function: Callable[..., object], **options: object) -> Any:
    """Time limits leave out compiling and loading these functions, and no others."""
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    if dispatcher is not function:  # As it is under NUMBA_DISABLE_JIT.
        compile_for = dispatcher.compile

        def compile_off_the_clock(signature: object) -> object:
            with Context.paused():
                return compile_for(signature)

        dispatcher.compile = compile_off_the_clock
    return dispatcher
