"""Builds a component from `name:option=value,…` or from a table of options."""

import math
import types
import typing
from collections.abc import Mapping
from enum import EnumType
from typing import Any, Literal, TypeVar

import attrs

from rankagg_core._interfaces.component import Component, options_of, spell
from rankagg_core._support.errors import InputError, unknown_name

C = TypeVar("C", bound=Component)

_TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def parse_spec(spec: str) -> tuple[str, dict[str, str]]:
    """Split `name:option=value,…` into the name and its options."""
    name, colon, rest = spec.partition(":")
    options: dict[str, str] = {}
    for part in rest.split(",") if colon else ():
        key, equals, value = (piece.strip() for piece in part.partition("="))
        if not (key and equals):
            raise InputError(
                f"In {spec!r}: write options as name:option=value,option=value. "
                "A value cannot hold a comma."
            )
        if key in options:
            raise InputError(f"In {spec!r}: the option {key!r} is set twice. Keep one.")
        options[key] = value
    return name.strip(), options


def instantiate(component: type[C], options: Mapping[str, object]) -> C:
    """Build a component from options that are text or already typed."""
    kinds = option_types(component)
    values = {}
    for given, value in options.items():
        key = given.replace("-", "_")
        if key not in kinds and not attrs.has(component) and hasattr(component, key):
            raise InputError(
                f"{component.name} has no options: they are attrs fields. To make {key} one, "
                f"annotate it and put @attrs.frozen above the class {component.__name__}."
            )
        if key not in kinds:
            raise unknown_name(f"{component.name} option", given, kinds)
        if key in values:
            raise InputError(f"{component.name}: the option {key!r} is set twice. Keep one.")
        try:
            values[key] = _convert(value, kinds[key])
        except (TypeError, ValueError):
            raise InputError(
                f"{component.name}: {key} must be {describe_type(kinds[key])}, not {value!r}."
            ) from None
    for option in options_of(component):
        if option.default is attrs.NOTHING and option.alias not in values:
            raise InputError(
                f"{component.name} needs the option {option.alias}, "
                f"as in {component.name}:{option.alias}=…"
            )
    try:
        return component(**values)
    except (TypeError, ValueError) as error:
        # attrs validators put the field and the value after the message.
        raise InputError(f"{component.name}: {error.args[0] if error.args else error}") from error


def option_types(component: type[Component]) -> dict[str, Any]:
    """Each option's annotation, by the name that a user types."""
    if options_of(component):
        attrs.resolve_types(component)  # type: ignore[type-var]
    return {str(option.alias): _type_of(option) for option in options_of(component)}


def _type_of(option: "attrs.Attribute[object]") -> Any:
    """A field with no annotation takes the type of its default."""
    return option.type or (type(option.default) if type(option.default) in _TYPE_WORDS else str)


def describe_type(kind: Any) -> str:
    """Say in words which values an annotation allows."""
    if choices := _choices(kind):
        return " or ".join(map(spell, choices))
    if _is_union(kind):
        return " or ".join(map(describe_type, typing.get_args(kind)))
    return _TYPE_WORDS.get(kind, kind.__name__ if isinstance(kind, type) else str(kind))


def _choices(kind: Any) -> tuple[object, ...]:
    """All values of a type that has few; none for any other."""
    if typing.get_origin(kind) is Literal:
        return typing.get_args(kind)
    if isinstance(kind, EnumType):
        return tuple(kind)
    return {bool: (True, False), type(None): (None,)}.get(kind, ())


def _is_union(kind: Any) -> bool:
    return typing.get_origin(kind) in (typing.Union, types.UnionType)


def _convert(value: object, kind: Any) -> object:
    """Go through the value's spelling, so that 2.5 is no whole number and true is no number."""
    text = spell(value)
    if _is_union(kind):
        for member in sorted(typing.get_args(kind), key=lambda member: member is str):
            try:
                return _convert(value, member)
            except ValueError:
                continue
        raise ValueError(text)
    if kind is str:
        return text
    if kind in (int, float):
        number = kind(text)
        if math.isnan(number):
            raise ValueError(text)
        return number
    if choices := _choices(kind):
        return choices[[spell(choice).lower() for choice in choices].index(text.lower())]
    return _structure(value, kind)


def _structure(value: object, kind: Any) -> object:
    """Leave the rarer types, such as paths and lists, to cattrs."""
    import cattrs

    if isinstance(value, str) and typing.get_origin(kind):
        raise ValueError(value)  # cattrs would read the text 12 as the list [1, 2].
    try:
        return cattrs.Converter(detailed_validation=False).structure(value, kind)
    except cattrs.StructureHandlerNotFoundError as error:
        raise ValueError(value) from error
