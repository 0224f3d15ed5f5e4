"""Gives a worker process the plugins that this process has."""

import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Self

import attrs
import cloudpickle

from rankagg_core._interfaces.blame import describe_crash
from rankagg_core._registry.entries import Entry
from rankagg_core._registry.hookspecs import hookimpl
from rankagg_core._registry.plugins import register
from rankagg_core._registry.registry import package_of, registry
from rankagg_core._support.errors import InputError


@attrs.frozen
class Plugins:
    """One process's plugins, in a form that needs none of its files."""

    enabled: frozenset[str]
    """The plugins that are turned on. A worker has its own copy of the installed ones."""
    packages: frozenset[str]
    """The packages that those installed ones come from."""
    files: tuple[tuple[str, bytes], ...]
    """The path and content of each `.py` plugin."""
    pickled: bytes
    """The entries of the classes and objects given to `register`."""

    @classmethod
    def of_this_process(cls) -> Self:
        points = {(point.name, package_of(point)) for point in entry_points(group="rankagg")}
        added = [each for each in registry().entries() if (each.plugin, each.package) not in points]
        files = dict.fromkeys(entry.package for entry in added if entry.package.endswith(".py"))
        return cls(
            frozenset(registry().plugin_names()),
            frozenset(entry.package for entry in registry().entries() if entry not in added),
            tuple((path, Path(path).read_bytes()) for path in files),
            _pickle([entry for entry in added if entry.package not in files]),
        )

    def lacking(self) -> list[str]:
        """The packages that are not installed here."""
        return sorted(self.packages - set(map(package_of, entry_points(group="rankagg"))))

    def install(self) -> None:
        """Make these the plugins of this process, in place of any that an earlier run left."""
        registry.cache_clear()
        for name in registry().plugin_names() - self.enabled:
            registry().remove(name)
        for path, content in self.files:
            register(_on_disk(Path(path), content))
        for entry in cloudpickle.loads(self.pickled):
            # A file may have called `register` itself.
            if all(known.name != entry.name for known in registry().entries(entry.kind)):
                named = isinstance(entry.value, str)
                source = _NamedPipelines({entry.name: entry.value}) if named else entry.value
                registry().add(source, f"{entry.kind} {entry.name}", entry.package)


@attrs.frozen(eq=False)
class _NamedPipelines:
    stages: Mapping[str, str]

    @hookimpl
    def rankagg_pipelines(self) -> Mapping[str, str]:
        return self.stages


def _pickle(entries: list[Entry]) -> bytes:
    """Send classes with their code: a worker may not be able to import their modules."""
    names = {entry.value.__module__ for entry in entries if isinstance(entry.value, type)}
    names -= cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(entries))
    except Exception as error:
        raise InputError(
            f"A registered component cannot be sent to the workers: {describe_crash(error)}. "
            'Move it to a file of its own, and call register("that_file.py").'
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _on_disk(path: Path, content: bytes) -> Path:
    """The file itself if this machine has it, since it may read files beside it; else a copy."""
    with suppress(OSError):
        if path.read_bytes() == content:
            return path
    copy = Path(tempfile.mkdtemp(dir=_scratch().name)) / path.name
    copy.write_bytes(content)
    return copy


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts as long as the process."""
    return tempfile.TemporaryDirectory(prefix="rankagg-")
