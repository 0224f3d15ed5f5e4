"""Adds and removes plugins in a running process."""

import hashlib
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from rankagg_core._interfaces.blame import FILE_MODULE_PREFIX
from rankagg_core._registry.registry import load_failure, registry
from rankagg_core._support.errors import InputError, PluginError, unknown_name

T = TypeVar("T")


def register(plugin: T) -> T:
    """Make a component class, an object with hooks, or a `.py` file usable by name.

    It returns its argument, so it also serves as a class decorator. Registering a class or
    file again replaces its earlier self, so a notebook cell can be run twice.
    """
    if isinstance(plugin, str | os.PathLike):
        path = Path(plugin)
        registry().add(_import_file(path), path.stem, str(path.resolve()))
    elif isinstance(plugin, ModuleType):
        registry().add(plugin, plugin.__name__, plugin.__name__.partition(".")[0])
    else:
        owner = plugin if isinstance(plugin, type) else type(plugin)
        registry().add(plugin, owner.__name__, owner.__module__)
    return plugin


def disable(name: str) -> None:
    """Turn off a plugin by its name, or all of a package's. `rankagg list` shows both."""
    if registry().remove(name):
        return
    if owners := [entry.plugin for entry in registry().entries() if name in entry.names]:
        raise InputError(
            f"{name!r} is not a plugin, but part of one. Turn off {' or '.join(owners)}."
        )
    raise unknown_name("plugin", name, registry().plugin_names())


def _import_file(path: Path) -> ModuleType:
    if path.suffix != ".py" or not path.is_file():
        raise InputError(f"There is no Python file {path}. Give the path of a .py file.")
    location = path.resolve()
    # The name is the same in every process and cannot shadow an installed module.
    digest = hashlib.sha256(bytes(location)).hexdigest()[:8]
    name = f"{FILE_MODULE_PREFIX}{path.stem.replace('.', '_')}_{digest}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(location)
    try:
        # Cached bytecode would hide an edit made within a second of the last one.
        exec(compile(path.read_bytes(), location, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise PluginError(load_failure(path.stem, str(location), error)) from error
    return module
