"""Reads the one ranking that `rankagg score` is given."""

import json
import os
import re
from collections.abc import Sequence
from typing import Any

import attrs

from rankagg_core._interfaces.reading.raw import tie_groups
from rankagg_core._interfaces.reading.source import Source, load
from rankagg_core._io.files import interpret, parse
from rankagg_core._io.options import ReadOptions
from rankagg_core._support.decoding import FALLBACK_ENCODING, choose_encoding
from rankagg_core._support.labels import LabelIndex

_ZIP = b"PK\x03\x04"


def read_order(
    path: str | os.PathLike[str], items: Sequence[str], encoding: str | None = None
) -> list[Any]:
    """Labels and ties, best first, from a saved result, a list of items or any one ranking."""
    source = load(path, None, None)
    if encoding and choose_encoding(source.data, None) == FALLBACK_ENCODING:
        source = attrs.evolve(source, encoding=encoding)
    if not source.data.startswith(_ZIP) and (order := _as_json(source) or _as_list(source, items)):
        return order
    parts, _ = parse(source, None)
    raw = interpret(parts[0], ReadOptions())
    if len(raw.ranks) != 1:
        raise source.error(
            f"it has {len(raw.ranks):,} rankings, and --ranking takes one, such as: a > b > c"
        )
    return [[raw.items[column] for column in group] for group in tie_groups(raw.ranks[0])]


def _as_json(source: Source) -> list[Any]:
    """The order, if the file is one JSON list of labels and ties."""
    try:
        order = json.loads(source.text, parse_int=str, parse_float=str)
    except (json.JSONDecodeError, RecursionError):
        return []
    if not isinstance(order, list) or any(isinstance(entry, dict) for entry in order):
        return []
    return order[0] if len(order) == 1 and isinstance(order[0], list) else order


def _as_list(source: Source, items: Sequence[str]) -> list[str]:
    """The order, if the file is known items between line ends, commas or spaces."""
    index = LabelIndex(items, "item")
    lines = [line for _, line in source.lines() if not line.startswith("#")]
    if len(lines) > 1:
        return lines if all(index.get(line) is not None for line in lines) else []
    for separator in ("[,;\t]", r"\s+"):
        labels = [label.strip() for label in re.split(separator, "".join(lines).strip("[]()"))]
        # A few unknown labels are slips, which scoring reports with the nearest matches.
        if sum(index.get(label) is not None for label in labels) > 0.75 * len(labels):
            return [] if {">", "="} & set(labels) else labels
    return []
