"""Reads a config file, and says where it is wrong."""

import math
import operator
import re
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import cattrs

from rankagg_core._io.options import REPEATS
from rankagg_core._runs.config import (
    CONFIG_VERSION,
    AnyTexts,
    Config,
    DataEntry,
    Label,
    Repeats,
    RunEntry,
    Texts,
    YesOrNo,
)
from rankagg_core._support.decoding import decode
from rankagg_core._support.errors import InputError, unknown_name


def load_config(path: Path) -> tuple[Config, str]:
    """Return the config and its text, or an error that lists each wrong key."""
    try:
        text = _decoded(path)
        document = tomllib.loads(text)
    except OSError as error:
        raise InputError(f"Cannot read the config {path}: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.{_hint(text, str(error))}") from None
    if isinstance(version := document.get("version"), int) and version != CONFIG_VERSION:
        fix = "Upgrade rankagg" if version > CONFIG_VERSION else f"Write version = {CONFIG_VERSION}"
        raise InputError(
            f"{path} has version = {version}, and this rankagg reads version {CONFIG_VERSION}. "
            f"{fix}."
        )
    try:
        return _converter().structure(document, Config), text
    except cattrs.BaseValidationError as error:
        faults = cattrs.transform_error(error, path="", format_exception=_explain)
        raise InputError("\n".join(_located(path, fault) for fault in faults)) from None


def _decoded(path: Path) -> str:
    """TOML is UTF-8, so no code page is guessed. UTF-16 with its mark, from Windows, is clear."""
    try:
        return decode(path.read_bytes(), str(path), "utf-8")
    except InputError:
        raise InputError(f"The config {path} is not UTF-8 text. Save it as UTF-8.") from None


def _hint(text: str, message: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
    if re.search("[“”‘’]", line):
        return f' Use straight quotes (") in: {line}'
    if "\\" in line:
        return f" Write / in place of \\ in: {line}"
    return f" The line reads: {line}" if line else ""


def _converter() -> cattrs.Converter:
    """Left to itself, cattrs makes 2 of 2.5, and a list of letters of a word."""
    converter = cattrs.Converter(forbid_extra_keys=True)
    for kind, allowed, words in [
        (int, (int,), "a whole number"),
        (float, (int, float), "a number"),
        (str, (str,), "text in quotes"),
        (bool, (bool,), "true or false, with no quotes"),
    ]:
        converter.register_structure_hook(kind, partial(_scalar, allowed, words))
    converter.register_structure_hook(Label, _label)
    converter.register_structure_hook(Texts, _texts)
    converter.register_structure_hook(AnyTexts, _any_texts)
    converter.register_structure_hook(YesOrNo, _yes_or_no)
    converter.register_structure_hook(Repeats, _repeats)
    for table in (dict[str, Any], dict[str, float], dict[str, Texts]):
        hook = partial(_table, converter.get_structure_hook(table, cache_result=False))
        converter.register_structure_hook_func(partial(operator.eq, table), hook)
    for tables in (list[DataEntry], list[RunEntry]):
        hook = partial(_tables, converter.get_structure_hook(tables, cache_result=False))
        converter.register_structure_hook_func(partial(operator.eq, tables), hook)
    return converter


def _scalar(allowed: tuple[type, ...], words: str, value: Any, kind: type) -> Any:
    if type(value) not in allowed or (type(value) is float and not math.isfinite(value)):
        raise InputError(f"Expected {words}, not {value!r}.")
    return kind(value)


def _label(value: object, _: object = None) -> str:
    return str(_scalar((str, int), "text in quotes", value, str))


def _texts(value: object, _: object) -> tuple[str, ...]:
    if value == []:
        raise InputError("The list is empty. Name at least one.")
    return _any_texts(value, _)


def _any_texts(value: object, _: object) -> tuple[str, ...]:
    return tuple(map(_label, value if isinstance(value, list) else [value]))


def _yes_or_no(value: object, _: object) -> str:
    if value in ("yes", "no") or isinstance(value, bool):
        return "yes" if value in ("yes", True) else "no"
    raise InputError(f'Expected "yes" or "no", not {value!r}.')


def _repeats(value: object, _: object) -> tuple[object, ...]:
    own = value if isinstance(value, list) else [value]
    valid = all(type(each) is int or each in REPEATS for each in own)
    if not (valid and 0 < len(own) == len(set(map(type, own)))):
        raise InputError(
            f'Expected a whole number, "first", or both as in [5, "first"], not {value!r}.'
        )
    return tuple(own)


def _table(structure: Callable[[Any, Any], Any], value: object, kind: object) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"Expected a table, as in {{ key = value }}, not {value!r}.")
    return structure(value, kind)


def _tables(structure: Callable[[Any, Any], Any], value: object, kind: object) -> Any:
    if not (value and isinstance(value, list) and all(isinstance(each, dict) for each in value)):
        raise InputError("Start each such table with double brackets: [[data]] or [[run]].")
    return structure(value, kind)


def _explain(error: BaseException, _: type | None) -> str:
    if isinstance(error, cattrs.ForbiddenExtraKeysError):
        return " ".join(_unknown_key(key, error.cl) for key in sorted(error.extra_fields))
    if isinstance(error, KeyError):
        return f"Add at least one [[{error.args[0]}]] table."
    return str(error)


def _unknown_key(key: str, table: type) -> str:
    homes = {
        Config: "at the top of the file, before the first table",
        DataEntry: "in a [[data]] table",
        RunEntry: "in a [[run]] table",
    }
    for other, home in homes.items():
        if key in attrs.fields_dict(other):
            return f"The key {key!r} belongs {home}."
    return str(unknown_name("key", key, attrs.fields_dict(table)))


def _located(path: Path, fault: str) -> str:
    """Turn cattrs's `message @ .data[0].files` into `path, [[data]] 1, files: message`."""
    message, _, place = fault.rpartition(" @ ")
    place = re.sub(r"^\.(\w+)\[(\d+)]", lambda found: f".[[{found[1]}]] {int(found[2]) + 1}", place)
    return f"{path}{place.replace('.', ', ', 2)}: {message}"
