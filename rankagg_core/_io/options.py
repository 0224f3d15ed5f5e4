"""The input options, checked without reading a file."""

import codecs
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from rankagg_core._support.errors import InputError, unknown_name

LAYOUTS = ("voters", "items", "orders", "long")
REPEATS = ("first", "error")
VALUES = ("ranks", "scores")
MISSING = ("bottom", "ignore", "drop", "error")
_CLASSES = ("each", "file", "pooled", "column:NAME")
_COLUMN = "column:"


def _optional_text(value: object) -> str | None:
    return None if value is None else str(value)


def _names(names: Any) -> tuple[str, ...]:
    many = isinstance(names, Iterable) and not isinstance(names, str)
    return tuple(map(str, names if many else [names]))


def _groups(groups: Any) -> dict[str, tuple[str, ...]] | None:
    if groups is None:
        return None
    if not isinstance(groups, Mapping):
        raise InputError('Give the groups as class name to voters, like {"staff": ["v1", "v2"]}.')
    named = {str(name): _names(voters) for name, voters in groups.items()}
    for name, voters in named.items():
        if not voters:
            raise InputError(f"The group {name!r} is empty. Give it a voter or leave it out.")
    return named or None


@attrs.frozen(kw_only=True)
class ReadOptions:
    """How to read files. None means that the file decides."""

    classes: str | None = attrs.field(default=None, converter=_optional_text)
    groups: Mapping[str, tuple[str, ...]] | None = attrs.field(default=None, converter=_groups)
    layout: str | None = None
    values: str | None = None
    missing: str = "bottom"
    format: str | None = attrs.field(default=None, converter=_optional_text)
    encoding: str | None = attrs.field(default=None, converter=_optional_text)
    sheet: str | None = attrs.field(default=None, converter=_optional_text)
    skip_columns: tuple[str, ...] = attrs.field(default=(), converter=_names)
    unranked: tuple[str, ...] = attrs.field(default=(), converter=_names)
    repeats: str = "error"

    @property
    def class_column(self) -> str | None:
        """NAME, if the classes are `column:NAME`."""
        if self.classes is None or not self.classes.startswith(_COLUMN):
            return None
        return self.classes.removeprefix(_COLUMN).strip()

    def __attrs_post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise unknown_name("layout", str(self.layout), LAYOUTS)
        if self.values not in (None, *VALUES):
            raise unknown_name("kind of values", str(self.values), VALUES)
        if self.missing not in MISSING:
            raise unknown_name("missing policy", str(self.missing), MISSING)
        if self.repeats not in REPEATS:
            raise unknown_name("choice for repeats", str(self.repeats), REPEATS)
        if self.classes is not None and self.classes not in _CLASSES and not self.class_column:
            raise unknown_name("choice of classes", self.classes, _CLASSES)
        if self.classes is not None and self.groups:
            raise InputError("--classes and --group both say what the classes are. Keep one.")
        if self.layout == "orders" and self.values is not None:
            raise InputError("The cells of --layout orders are items. Leave out --values.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.format is not None:
            from rankagg_core._io.formats import named_reader

            named_reader(self.format)


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(codecs.lookup(encoding).name)
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding {encoding!r}. Use a name such as utf-8, utf-16, cp1252, cp1251, "
            "mac-roman, shift-jis or gbk."
        ) from None
