"""What all kinds of component share: a name and options."""

from abc import ABC
from typing import ClassVar

import attrs


class Component(ABC):
    """A named, pluggable part. Its options are its attrs fields, if it has any.

    The first line of the docstring is what `rankagg list` shows.
    """

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()

    def __str__(self) -> str:
        """The text that builds this component again: its name and any changed options."""
        changed = [
            f"{option.alias}={spell(value)}"
            for option in options_of(type(self))
            if (value := getattr(self, option.name)) != option.default
        ]
        name = getattr(self, "name", type(self).__name__)
        return f"{name}:{','.join(changed)}" if changed else name


def options_of(component: type[Component]) -> "list[attrs.Attribute[object]]":
    """The fields that a user can set."""
    return (
        [field for field in attrs.fields(component) if field.init] if attrs.has(component) else []
    )


def spell(value: object) -> str:
    """Write an option's value as a user would type it."""
    return str(value).lower() if isinstance(value, bool) or value is None else str(value)
