"""Finds components by name among the loaded plugins."""

import inspect
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import TypeVar, cast

import attrs
import pluggy

from rankagg_core import _hookspecs
from rankagg_core._blame import describe_crash
from rankagg_core._component import Component
from rankagg_core._context import Progress
from rankagg_core._distance import Distance
from rankagg_core._errors import InputError, PluginError, unknown_name
from rankagg_core._generator import Generator
from rankagg_core._options import instantiate, parse_spec
from rankagg_core._reader import Reader
from rankagg_core._stages import Reducer, Refiner, Rounder, Selector, Solver

C = TypeVar("C", bound=Component)

KINDS: Mapping[str, type[Component]] = {
    "distance": Distance,
    "reducer": Reducer,
    "solver": Solver,
    "rounder": Rounder,
    "selector": Selector,
    "refiner": Refiner,
    "reader": Reader,
    "generator": Generator,
}
PIPELINE = "pipeline"
DISABLE_VARIABLE = "RANKAGG_DISABLE_PLUGINS"

_VALID_NAME = re.compile(r"\w[\w.-]*")


def kind_of(component: type[Component]) -> str | None:
    """The word for a component's kind, such as `rounder`."""
    return next((kind for kind, base in KINDS.items() if issubclass(component, base)), None)


@attrs.frozen
class Entry:
    """A component class or a named pipeline's stages, and where it came from."""

    kind: str
    name: str
    value: type[Component] | str
    plugin: str
    package: str

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *getattr(self.value, "aliases", ()))


@attrs.frozen
class _Plugin:
    name: str
    package: str
    source: object
    entries: tuple[Entry, ...]


class Registry:
    """The plugins of this process and what they provide."""

    def __init__(self, disabled: Iterable[str] = ()) -> None:
        self._manager = pluggy.PluginManager("rankagg")
        self._manager.add_hookspecs(_hookspecs)
        self._plugins: list[_Plugin] = []
        self._disabled = set(disabled)

    def load_entry_points(self) -> None:
        """Load installed plugins. One that fails is reported, and the others go on."""
        for point in sorted(entry_points(group="rankagg"), key=lambda point: point.name):
            package = point.dist.name if point.dist else point.module
            if self._disabled & {point.name, package}:
                continue
            try:
                self.add(point.load(), point.name, package)
            except (Exception, SystemExit) as error:
                reason = str(error) if isinstance(error, PluginError) else describe_crash(error)
                warnings.warn(
                    f"The plugin {point.name!r} from the package {package} did not load: {reason} "
                    f"Repair or uninstall it, or set {DISABLE_VARIABLE}={point.name}.",
                    stacklevel=2,
                )

    def add(self, source: object, name: str, package: str) -> None:
        """Add an object with hooks, a component class, or a module that just defines some."""
        if isinstance(source, type) and issubclass(source, Component):
            provided: list[tuple[str | None, object]] = [(kind_of(source), source)]
            entries = [_entry(kind, value, name, package) for kind, value in provided]
        else:
            try:
                self._manager.register(source, f"{package}:{name}")
                self._manager.check_pending()
                entries = [_entry(*pair, name, package) for pair in self._provided_by(source)]
            except Exception as error:
                if self._manager.is_registered(source):
                    self._manager.unregister(source)
                if isinstance(error, PluginError):
                    raise
                raise PluginError(
                    f"The plugin {name!r} failed: {describe_crash(error)}."
                ) from error
        self._plugins.append(_Plugin(name, package, source, tuple(entries)))

    def _provided_by(self, source: object) -> Iterator[tuple[str | None, object]]:
        hooks = {caller.name for caller in self._manager.get_hookcallers(source) or ()}
        if hooks <= {"rankagg_progress", "rankagg_pipelines"}:
            classes = _components_defined_in(source)
            if not (classes or hooks):
                raise PluginError(
                    f"{source!r} provides nothing. Define a component class with a `name`, "
                    "or mark a hook with @hookimpl."
                )
            yield from ((kind_of(component), component) for component in classes)
        for kind in (*KINDS, PIPELINE):
            for hook in getattr(self._manager.hook, f"rankagg_{kind}s").get_hookimpls():
                if hook.plugin is source and (found := hook.function()):
                    values = found.items() if kind == PIPELINE else found
                    yield from ((kind, value) for value in values)

    def remove(self, name: str, package: str | None = None) -> bool:
        """Remove the plugins with this name or from the package so named; say if any were."""
        leaving = [
            plugin
            for plugin in self._plugins
            if (name in (plugin.name, plugin.package) and package in (None, plugin.package))
        ]
        for plugin in leaving:
            self._plugins.remove(plugin)
            if self._manager.is_registered(plugin.source):
                self._manager.unregister(plugin.source)
        return bool(leaving)

    def plugin_names(self) -> set[str]:
        """The names that `remove` takes."""
        return {name for plugin in self._plugins for name in (plugin.name, plugin.package)}

    def entries(self, *kinds: str) -> list[Entry]:
        """Everything provided, of the given kinds or of all."""
        found = [entry for plugin in self._plugins for entry in plugin.entries]
        return [entry for entry in found if not kinds or entry.kind in kinds]

    def find(self, name: str, what: str, *kinds: str) -> Entry:
        """The one entry with this name among the kinds; `what` is their word in an error."""
        entries = self.entries(*kinds)
        found = list({entry.value: entry for entry in entries if name in entry.names}.values())
        if not found:
            raise unknown_name(what, name, (known for entry in entries for known in entry.names))
        if len(found) > 1:
            sources = " and ".join(f"{entry.plugin!r} (from {entry.package})" for entry in found)
            raise InputError(
                f"The name {name!r} is claimed by the plugins {sources}. Rename one, or turn one "
                f"off: --disable-plugin {found[-1].plugin}, or in Python disable(…)."
            )
        return found[0]

    def build(self, base: type[C], spec: str | C) -> C:
        """Build a component of one kind from `name:option=value,…`, unless it is built already."""
        kind = str(kind_of(base))
        if isinstance(spec, base):
            return spec
        if not isinstance(spec, str):
            raise InputError(
                f"Give the {kind} as a name or a {base.__name__} instance, not {spec}."
            )
        name, options = parse_spec(spec)
        return instantiate(cast("type[C]", self.find(name, kind, kind).value), options)

    def announce(self, progress: Progress) -> None:
        """Pass progress to the plugins that watch it."""
        try:
            self._manager.hook.rankagg_progress(progress=progress)
        except Exception as error:
            raise PluginError(f"A rankagg_progress hook failed: {describe_crash(error)}") from error


def _components_defined_in(module: object) -> list[type[Component]]:
    return [
        member
        for _, member in inspect.getmembers(module, inspect.isclass)
        if issubclass(member, Component)
        and member.__module__ == getattr(module, "__name__", None)
        and (hasattr(member, "name") or not inspect.isabstract(member))
    ]


def _entry(kind: str | None, value: object, plugin: str, package: str) -> Entry:
    where = f"In the plugin {plugin!r},"
    provided: type[Component] | str
    if kind == PIPELINE:
        name, provided = cast("tuple[str, str]", value)
        if not isinstance(provided, str):
            raise PluginError(f"{where} the pipeline {name!r} must be text, like 'prox+pivot'.")
    elif kind is None or not (isinstance(value, type) and issubclass(value, KINDS[kind])):
        bases = (
            KINDS[kind].__name__ if kind else ", ".join(base.__name__ for base in KINDS.values())
        )
        raise PluginError(f"{where} {value!r} must be a class that derives from {bases}.")
    elif lacking := getattr(value, "__abstractmethods__", None):
        raise PluginError(f"{where} {value.__name__} must define {', '.join(sorted(lacking))}.")
    else:
        name, provided = getattr(value, "name", ""), value
    if not (isinstance(name, str) and _VALID_NAME.fullmatch(name)):
        raise PluginError(
            f"{where} {provided!r} needs a name of letters, digits and hyphens, as in "
            'name = "my-rule". Write it without an annotation, or attrs makes it an option.'
        )
    return Entry(kind, name, provided, plugin, package)


@cache
def registry() -> Registry:
    """This process's registry, with the installed plugins loaded."""
    loaded = Registry(name.strip() for name in os.environ.get(DISABLE_VARIABLE, "").split(","))
    loaded.load_entry_points()
    return loaded
