"""Adds and removes plugins in a running process."""

import hashlib
import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from rankagg_core._blame import describe_crash
from rankagg_core._errors import InputError, PluginError, unknown_name
from rankagg_core._registry import registry

T = TypeVar("T")

_IN_PROCESS = "this process"


def register(plugin: T) -> T:
    """Make a component class, an object with hooks, or a `.py` file usable by name.

    It returns its argument, so it also serves as a class decorator. Registering a class or
    file again replaces its earlier self, so a notebook cell can be run twice.
    """
    source: object = plugin
    if isinstance(plugin, str | os.PathLike):
        path = Path(plugin)
        source, name, package = _import_file(path), path.stem, str(path.resolve())
    else:
        owner = plugin if isinstance(plugin, type | ModuleType) else type(plugin)
        name, package = owner.__name__, getattr(owner, "__module__", _IN_PROCESS)
    registry().remove(name, package)
    registry().add(source, name, package)
    return plugin


def disable(name: str) -> None:
    """Turn off a plugin by its name, or all of a package's. `rankagg list` shows both."""
    if not registry().remove(name):
        raise unknown_name("plugin", name, registry().plugin_names())


def _import_file(path: Path) -> ModuleType:
    # The name is the same in every process and cannot shadow an installed module.
    name = f"rankagg_plugin_{path.stem}_{hashlib.sha256(bytes(path.resolve())).hexdigest()[:8]}"
    spec = importlib.util.spec_from_file_location(name, path) if path.is_file() else None
    if spec is None or spec.loader is None:
        raise InputError(f"{path} is not a Python file. Give the path of a file that ends in .py.")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        del sys.modules[name]
        raise PluginError(f"The plugin {path} did not load: {describe_crash(error)}") from error
    return module
