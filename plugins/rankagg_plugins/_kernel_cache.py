"""Keeps compiled kernels on disk. A file that is out of date, damaged or locked is passed over.

numba's own files are stamped with the kernel's module alone, though what it calls and the
constants that it reads are compiled into it. They are also loaded unchecked.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

_DIGEST_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """numba's choice of a folder and its form of the machine code, in files of our own."""

    def __init__(self, function: Callable[..., object], options: object) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), function, options)

    def load_overload(self, signature: object, context: object) -> Any:
        with suppress(Exception):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _Files:
    """A file for each signature and processor. It starts with a digest of the rest, and of all
    that went into the kernel."""

    def __init__(self, folder: Path, function: Callable[..., object], options: object) -> None:
        self._folder, self._function, self._options = folder, function, options

    def load(self, key: Any) -> object:
        content = self._path(key).read_bytes()
        digest, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        return pickle.loads(code) if digest == self._digest(key, code) else None

    def save(self, key: Any, compiled: object) -> None:
        path, code = self._path(key), serialize.dumps(compiled)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        try:
            draft.write_bytes(self._digest(key, code) + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, processor, *_ = key
        variant = repr((signature, processor, sys.implementation.cache_tag)).encode()
        name = f"{self._function.__module__.rpartition('.')[2]}.{self._function.__name__}"
        return self._folder / f"{name}-{hashlib.sha256(variant).hexdigest()[:16]}.kernel"

    def _digest(self, key: Any, code: bytes) -> bytes:
        sources = numba.__version__, self._options, key[0], self._function
        return hashlib.sha256(repr(list(_parts(sources, set()))).encode() + code).digest()


def _parts(value: Any, seen: set[FunctionType]) -> Iterator[object]:
    """Everything in a value that can reach machine code, in a form that each process shares."""
    inner: Any = ()
    if isinstance(value, numba.types.Type):
        yield str(value), getattr(value, "fields", None)
        inner = getattr(value, "types", ())
    elif isinstance(function := getattr(value, "py_func", value), FunctionType):
        yield function.__qualname__
        if getattr(value, "targetoptions", {}).get("forceinline"):
            yield "inlined"
        if function not in seen and function.__module__.partition(".")[0] not in ("numba", "numpy"):
            seen.add(function)
            inner = function.__code__, function.__defaults__, _read_by(function)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        inner = value.co_consts
    elif isinstance(value, tuple | list):
        yield len(value), getattr(value, "_fields", None)
        inner = value
    elif isinstance(value, dict):
        inner = value.items()
    elif isinstance(value, set | frozenset):
        inner = sorted(value, key=repr)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, ModuleType) or callable(value):
        yield [getattr(value, name, None) for name in ("__name__", "_fields", "_field_defaults")]
    else:
        yield value
    for part in inner:
        yield from _parts(part, seen)


def _read_by(function: FunctionType) -> list[object]:
    """The globals that a function names, also through a module of its package, and its closure."""
    names, package = _names(function.__code__), function.__module__.partition(".")[0]
    values = [function.__globals__[name] for name in names if name in function.__globals__]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        if module.__name__.partition(".")[0] == package:
            values += [vars(module)[name] for name in names if name in vars(module)]
    return values + [cell.cell_contents for cell in function.__closure__ or ()]


def _names(code: CodeType) -> list[str]:
    nested = [each for each in code.co_consts if isinstance(each, CodeType)]
    return [*code.co_names, *(name for each in nested for name in _names(each))]
