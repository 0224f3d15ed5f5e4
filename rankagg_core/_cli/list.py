"""`rankagg list`."""

import inspect
from typing import Any

import attrs
import click

from rankagg_core._cli._console import show, show_json, show_table
from rankagg_core._cli._options import json_option, plugin_options
from rankagg_core._component import options_of, spell
from rankagg_core._errors import unknown_name
from rankagg_core._options import describe_type, option_types
from rankagg_core._registry import KINDS, PIPELINE, Entry, registry


@click.command("list")
@click.argument("kind", required=False)
@json_option
@plugin_options
def command(kind: str | None, as_json: bool) -> None:
    """List components, their options and where each came from.

    KIND is distance, reducer, solver, rounder, selector, refiner, reader, generator or pipeline.
    """
    kinds = [*KINDS, PIPELINE]
    if kind is not None:
        if kind.removesuffix("s") not in kinds:
            raise unknown_name("kind", kind, kinds)
        kinds = [kind.removesuffix("s")]
    described = {each: [_describe(entry) for entry in registry().entries(each)] for each in kinds}
    if as_json:
        show_json([entry for entries in described.values() for entry in entries])
        return
    for each, entries in described.items():
        show_table([each, "what it is", "options", "package (plugin)"], map(_row, entries))
        show()


def _describe(entry: Entry) -> dict[str, Any]:
    options = []
    if isinstance(entry.value, str):
        summary = entry.value
    else:
        summary = inspect.cleandoc(entry.value.__doc__ or "").partition("\n")[0]
        types = option_types(entry.value)
        options = [
            {
                "name": option.alias,
                "values": describe_type(types[str(option.alias)]),
                "required": option.default is attrs.NOTHING,
                "default": option.default
                if isinstance(option.default, int | float | str)
                else None,
            }
            for option in options_of(entry.value)
        ]
    return {
        "kind": entry.kind,
        "name": entry.name,
        "aliases": list(entry.names[1:]),
        "summary": summary,
        "options": options,
        "package": entry.package,
        "plugin": entry.plugin,
    }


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
