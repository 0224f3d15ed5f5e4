"""What all kinds of component share: a name and options."""

from abc import ABC
from enum import Enum
from typing import Any, ClassVar

import attrs


class Component(ABC):
    """A named, pluggable part. Its options are its attrs fields, if it has any.

    The first line of the docstring is what `rankagg list` shows.
    """

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    gives_way: ClassVar[bool] = False
    """True if another component with its name or file ending takes its place, without a clash."""

    def __str__(self) -> str:
        """The text that builds this component again: its name and any changed options."""
        changed = [
            f"{option.alias}={text}"
            for option in options_of(type(self))
            if (text := spell(getattr(self, option.name))) != spell(default_of(option))
        ]
        name = getattr(self, "name", type(self).__name__)
        return f"{name}:{','.join(changed)}" if changed else name


def options_of(component: type[Component]) -> "list[attrs.Attribute[object]]":
    """The fields that a user can set."""
    return (
        [field for field in attrs.fields(component) if field.init] if attrs.has(component) else []
    )


def default_of(option: "attrs.Attribute[object]") -> object:
    """The value that an option has unless it is set; `attrs.NOTHING` if it must be."""
    default: Any = option.default
    if hasattr(default, "factory"):
        return None if default.takes_self else default.factory()
    return default


def spell(value: object) -> str:
    """Write an option's value as a user would type it."""
    if isinstance(value, Enum):
        value = value.value
    return str(value).lower() if isinstance(value, bool) or value is None else str(value)
