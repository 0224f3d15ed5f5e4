"""A config's keys and their types. It is data only: no key names code to load."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NewType

import attrs

from rankagg_core._io.options import ReadOptions
from rankagg_core._support.errors import InputError

CONFIG_VERSION = 1

_FLAG_NAMES = {"groups": "group", "skip_columns": "skip_column"}

Texts = NewType("Texts", tuple[str, ...])
"""A list of one or more texts, or a single one without the brackets."""
Label = NewType("Label", str)
"""Text, which may be typed as a bare whole number."""


@attrs.frozen(kw_only=True)
class DataEntry:
    """A `[[data]]` table."""

    name: Label | None = None
    files: Texts | None = None
    glob: str | None = None
    split: Label | None = None
    generator: str | None = None
    options: dict[str, Any] = attrs.Factory(dict)
    repeats: int = 1
    weights: dict[str, float] = attrs.Factory(dict)
    classes: str | None = None
    group: dict[str, Texts] | None = None
    layout: str | None = None
    values: str | None = None
    missing: str | None = None
    format: str | None = None
    encoding: str | None = None
    sheet: Label | None = None
    skip_column: Texts | None = None
    unranked: Texts | None = None

    @property
    def input_options(self) -> dict[str, Any]:
        """The arguments for `read` that are set."""
        return {
            key: value
            for key in attrs.fields_dict(ReadOptions)
            if key != "repeats" and (value := getattr(self, _FLAG_NAMES.get(key, key))) is not None
        }


@attrs.frozen(kw_only=True)
class RunEntry:
    """A `[[run]]` table."""

    distance: str = "kemeny"
    set_distance: str = "median"
    pipelines: Texts = Texts(("auto",))
    time_limit: float | None = None
    gap: float = 0.0


@attrs.frozen(kw_only=True)
class Config:
    """Every run meets every data entry."""

    version: int = CONFIG_VERSION
    seed: int = 0
    data: list[DataEntry]
    run: list[RunEntry]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in the config before the message of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
