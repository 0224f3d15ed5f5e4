"""Holds the plugins of this process, and finds components among them by name."""

import os
import threading
import traceback
import warnings
from collections.abc import Iterable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TypeVar, cast

import attrs
import pluggy

from rankagg_core._interfaces.blame import describe_crash
from rankagg_core._interfaces.component import Component
from rankagg_core._interfaces.context import Progress
from rankagg_core._registry import hookspecs
from rankagg_core._registry.entries import Entry, kind_of, provided_by, show_to_wrappers
from rankagg_core._registry.options import instantiate, parse_spec
from rankagg_core._support.errors import InputError, PluginError, RankaggError, unknown_name

C = TypeVar("C", bound=Component)

DISABLE_VARIABLE = "RANKAGG_DISABLE_PLUGINS"


@attrs.define(eq=False)
class _Plugin:
    name: str
    package: str
    entries: tuple[Entry, ...] = ()
    waiting: EntryPoint | None = None
    """An installed plugin is imported at the first look-up, so it can be turned off unread."""


class Registry:
    """Plugins and what they provide."""

    def __init__(self, installed: Iterable[EntryPoint]) -> None:
        self._manager = pluggy.PluginManager("rankagg")
        self._manager.add_hookspecs(hookspecs)
        self._lock = threading.RLock()
        self._shown = True
        self._offered: list[Entry] | None = None
        self._plugins = [
            _Plugin(point.name, package_of(point), waiting=point)
            for point in sorted(installed, key=lambda point: point.name)
        ]

    def add(self, source: object, name: str, package: str) -> None:
        """Add a component class, an object with hooks, or a module that just defines classes.

        It takes the place of a plugin with the same name and package.
        """
        with self._lock:
            self.remove(name, package)
            plugin = _Plugin(name, package)
            try:
                self._load(plugin, source)
            except Exception as error:
                raise PluginError(load_failure(name, package, error)) from error
            self._plugins.append(plugin)
            self._offered = None

    def remove(self, name: str, package: str | None = None) -> bool:
        """Remove the plugins with this name or from the package so named; say if any were."""
        with self._lock:
            leaving = [
                plugin
                for plugin in self._plugins
                if name in (plugin.name, plugin.package) and package in (None, plugin.package)
            ]
            for plugin in leaving:
                self._plugins.remove(plugin)
                self._offered = None
                self._unhook(plugin)
        return bool(leaving)

    def plugin_names(self) -> set[str]:
        """The names that `remove` takes."""
        return {name for plugin in self._plugins for name in (plugin.name, plugin.package)}

    def entries(self, *kinds: str) -> list[Entry]:
        """Everything provided, of the given kinds or of all. What arrives twice counts once."""
        with self._lock:
            plugins = self._loaded()
            if self._offered is None:
                self._offered = _offered(plugins)
            return [entry for entry in self._offered if not kinds or entry.kind in kinds]

    def find(self, name: str, what: str, *kinds: str) -> Entry:
        """The one entry with this name among the kinds; `what` is their word in an error."""
        entries = self.entries(*kinds)
        found = [entry for entry in entries if name in entry.names]
        if not found:
            raise unknown_name(what, name, (known for entry in entries for known in entry.names))
        if len(found) > 1:
            raise _clash(name, found)
        return found[0]

    def clashes(self) -> list[InputError]:
        """The error that `find` would raise for each name that is claimed twice."""
        claims: dict[tuple[str, str], list[Entry]] = {}
        for entry in self.entries():
            for name in dict.fromkeys(entry.names):
                claims.setdefault((entry.namespace, name), []).append(entry)
        return [_clash(name, found) for (_, name), found in claims.items() if len(found) > 1]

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
        self._loaded()
        try:
            self._manager.hook.rankagg_progress(progress=progress)
        except Exception as error:
            raise PluginError(
                f"The rankagg_progress hook of {self._watcher_behind(error)} failed with "
                f"{describe_crash(error)}"
            ) from error

    def _watcher_behind(self, error: Exception) -> str:
        running = {frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)}
        for hook in self._manager.hook.rankagg_progress.get_hookimpls():
            if getattr(hook.function, "__code__", None) in running:
                return f"the plugin {hook.plugin_name}"
        return "a plugin"

    def _loaded(self) -> list[_Plugin]:
        """Import the installed plugins. One that fails is reported once, and the others go on."""
        with self._lock:
            for plugin in list(self._plugins):
                point, plugin.waiting = plugin.waiting, None
                try:
                    if point is not None:
                        self._load(plugin, point.load())
                except (Exception, SystemExit) as error:
                    warnings.warn(
                        f"{load_failure(plugin.name, plugin.package, error)} Repair or "
                        f"uninstall it, or set {DISABLE_VARIABLE}={plugin.name}.",
                        stacklevel=1,
                    )
            if not self._shown:
                self._shown = True
                for warning in show_to_wrappers(self.entries(), self._manager):
                    warnings.warn(warning, stacklevel=1)
            return list(self._plugins)

    def _load(self, plugin: _Plugin, source: object) -> None:
        try:
            if not isinstance(source, type):
                self._manager.register(source, _label(plugin.name, plugin.package))
                self._manager.check_pending()
            plugin.entries = tuple(
                Entry(*provided, plugin.name, plugin.package)
                for provided in provided_by(source, self._manager)
            )
            self._shown, self._offered = False, None
        except BaseException:
            self._unhook(plugin)
            raise

    def _unhook(self, plugin: _Plugin) -> None:
        if self._manager.has_plugin(label := _label(plugin.name, plugin.package)):
            self._manager.unregister(name=label)


def _offered(plugins: Iterable[_Plugin]) -> list[Entry]:
    distinct: dict[object, Entry] = {}
    for plugin in plugins:
        for entry in plugin.entries:
            distinct.setdefault((entry.name, entry.value), entry)
    firm = {
        (entry.namespace, name)
        for entry in distinct.values()
        if not entry.gives_way
        for name in entry.names
    }
    return [e for e in distinct.values() if not (e.gives_way and (e.namespace, e.name) in firm)]


def package_of(point: EntryPoint) -> str:
    """The name of the package that an installed plugin came with."""
    return point.dist.name if point.dist else point.module


def load_failure(name: str, package: str, error: BaseException) -> str:
    """Say which plugin did not load, and why."""
    explained = isinstance(error, RankaggError | pluggy.PluginValidationError)
    reason = " ".join(str(error).split()) if explained else describe_crash(error)
    return f"The plugin {_label(name, package)} did not load: {reason.rstrip('.')}."


def _label(name: str, package: str) -> str:
    return f"{name!r} (from {package})"


def _clash(name: str, found: list[Entry]) -> InputError:
    first, last = found[0], found[-1]
    if (first.plugin, first.package) == (last.plugin, last.package):
        return InputError(
            f"The plugin {_label(last.plugin, last.package)} uses the name {name!r} twice. "
            "Give each component its own `name` and `aliases`."
        )
    sources = " and ".join(_label(entry.plugin, entry.package) for entry in found)
    if last.package.endswith(".py") and first.plugin == last.plugin:
        return InputError(
            f"The name {name!r} is claimed by the plugins {sources}. If the file is installed "
            f"now, leave out --plugin. Else turn one off: --disable-plugin {first.package}."
        )
    handle = last.package if last.plugin == first.plugin else last.plugin
    return InputError(
        f"The name {name!r} is claimed by the plugins {sources}. Rename one, or turn one off: "
        f"--disable-plugin {handle}, or in Python disable({handle!r})."
    )


@cache
def registry() -> Registry:
    """This process's registry: the installed plugins, less those that the environment names."""
    installed = Registry(entry_points(group="rankagg"))
    for name in os.environ.get(DISABLE_VARIABLE, "").split(","):
        installed.remove(name.strip())
    return installed
