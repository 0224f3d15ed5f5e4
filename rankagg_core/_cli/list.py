"""`rankagg list`."""

import inspect
from collections.abc import Iterator
from math import isfinite
from typing import Any

import attrs
import click

from rankagg_core._cli._console import say, show, show_json, show_table
from rankagg_core._cli._options import json_option, plugin_options
from rankagg_core._interfaces.component import Component, default_of, options_of, spell
from rankagg_core._registry.entries import KINDS, PIPELINE, Entry, plural
from rankagg_core._registry.options import describe_type, option_types
from rankagg_core._registry.registry import registry
from rankagg_core._support.errors import unknown_name


@click.command("list")
@click.argument("kind", required=False)
@json_option
@plugin_options
def command(kind: str | None, as_json: bool) -> None:
    """List components, their options and where each came from.

    KIND is a kind of component, such as distance, solver, reader or writer; or pipeline.
    """
    kinds = [*KINDS, PIPELINE]
    if kind is not None:
        if not (named := [each for each in kinds if kind in (each, plural(each))]):
            raise unknown_name("kind", kind, kinds)
        kinds = named
    described = {each: [_describe(entry) for entry in registry().entries(each)] for each in kinds}
    for clash in registry().clashes():
        say(f"Warning: {clash}")
    if as_json:
        show_json([entry for entries in described.values() for entry in entries])
        return
    for each, entries in described.items():
        show_table([each, "what it is", "options", "package (plugin)"], map(_row, entries))
        show()


def _describe(entry: Entry) -> dict[str, Any]:
    value = entry.value
    text = value if isinstance(value, str) else inspect.cleandoc(value.__doc__ or "")
    return {
        "kind": entry.kind,
        "name": entry.name,
        "aliases": list(entry.names[1:]),
        "summary": text.partition("\n")[0],
        "options": [] if isinstance(value, str) else list(_describe_options(value)),
        "package": entry.package,
        "plugin": entry.plugin,
    }


def _describe_options(component: type[Component]) -> Iterator[dict[str, Any]]:
    types = option_types(component)
    for option in options_of(component):
        default = default_of(option)
        yield {
            "name": option.alias,
            "values": describe_type(types[str(option.alias)]),
            "required": default is attrs.NOTHING,
            "default": None if default is attrs.NOTHING else _as_json(default),
        }


def _as_json(value: object) -> object:
    plain = isinstance(value, int | str | None) or (isinstance(value, float) and isfinite(value))
    return value if plain else spell(value)


def _row(entry: dict[str, Any]) -> list[str]:
    options = [
        f"{option['name']}={'…' if option['required'] else spell(option['default'])}"
        for option in entry["options"]
    ]
    return [
        ", ".join([entry["name"], *entry["aliases"]]),
        entry["summary"],
        " ".join(options),
        f"{entry['package']} ({entry['plugin']})",
    ]
