"""Reads the one ranking that `rankagg score` is given."""

import os
import re
from collections.abc import Sequence

import attrs
import numpy as np

from rankagg_core._labels import LabelIndex
from rankagg_core._reading.decoding import FALLBACK_ENCODING, choose_encoding
from rankagg_core._reading.files import interpret, parse
from rankagg_core._reading.options import ReadOptions
from rankagg_core._reading.raw import tie_groups
from rankagg_core._reading.source import Source, load


def read_order(
    path: str | os.PathLike[str], items: Sequence[str], encoding: str | None = None
) -> list[list[str]]:
    """Tie groups, best first, from a saved result, a list of `items` or a file of one ranking."""
    source = load(path, None, None)
    if encoding and choose_encoding(source.data, None) == FALLBACK_ENCODING:
        source = attrs.evolve(source, encoding=encoding)
    if labels := _as_plain_list(source, items):
        return [[label] for label in labels]
    parts, _ = parse(source, None)
    raw = interpret(parts[0], ReadOptions())
    ranked = ~np.isnan(raw.ranks)
    if len(raw.ranks) == 1 and ranked.any():
        groups = tie_groups(raw.ranks[0])
    elif source.text.lstrip().startswith("[") and (ranked.sum(axis=0) == 1).all():
        # The "ranking" of a JSON result, on its own: each inner list is a tie group.
        groups = [np.flatnonzero(row).tolist() for row in ranked]
    else:
        raise source.error(
            f"it has {len(raw.ranks):,} rankings, and --ranking takes one, such as: a > b > c"
        )
    return [[raw.items[column] for column in group] for group in groups]


def _as_plain_list(source: Source, items: Sequence[str]) -> list[str] | None:
    """The labels, if the file is mostly known items between line ends, commas or spaces."""
    if source.data.startswith(b"PK\x03\x04"):
        return None
    index = LabelIndex(items, "item")
    lines = [line for _, line in source.lines() if not line.startswith("#")]
    if len(lines) > 1:
        return lines if all(index.get(line) is not None for line in lines) else None
    for separator in ("[,;\t]", r"\s+"):
        labels = [label.strip() for label in re.split(separator, "".join(lines).strip("[]()"))]
        if sum(index.get(label) is not None for label in labels) > 0.75 * len(labels):
            return labels
    return None
