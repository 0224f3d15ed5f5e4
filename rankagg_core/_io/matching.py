"""Decides which spellings, in one file or several, are the same item."""

import difflib
import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from rankagg_core._interfaces.reading.raw import Names, RawRankings, where
from rankagg_core._model.ranking import Floats
from rankagg_core._support.labels import LabelIndex, alike, fold
from rankagg_core._support.limits import check_size
from rankagg_core._support.wording import listed, quoted

# Where many items occur once, as in search results, rarity is no sign of a slip.
_MOST_SLIPS = 3
_LIKENESS = 0.8
_LABELS_LOOKED_AT = 200
_JOINT = re.compile(r"\s[-–—]\s|[,;:，；：、＞\t]")


def match_items(parts: Sequence[RawRankings], notes: list[str]) -> tuple[list[str], Floats]:
    """The items, and all rankings on them.

    Spellings that differ only in case, spacing or Unicode form are one item, unless one header
    or one ranking has two of them.
    """
    spellings, ranks = _stacked(parts)
    headers = [set(part.items) for part in parts if part.declared]
    columns, merged, apart, joined = [], [], [], {}
    for group in alike(spellings).values():
        labels = [spellings[column] for column in group]
        if len(group) == 1:
            columns += group
        elif _shown_distinct(labels, ranks[:, group], headers):
            columns += group
            apart += labels
        else:
            kept = group[int(np.isnan(ranks[:, group]).sum(axis=0).argmin())]
            joined[kept] = np.fmin.reduce(ranks[:, group], axis=1)
            columns.append(kept)
            merged += [label for label in labels if label != spellings[kept]]
    if merged:
        notes.append(
            f"Matched to items that differ only in case, spacing or Unicode form: {listed(merged)}."
        )
        spellings = [spellings[column] for column in columns]
        ranks = np.column_stack([joined.get(column, ranks[:, column]) for column in columns])
    if apart:
        notes.append(f"Kept apart, since one header or ranking has both: {listed(apart)}.")
    if not headers:
        notes += _possible_slips(parts, spellings, ranks)
        notes += _possible_joins(parts, spellings, ranks)
    return spellings, ranks


def _stacked(parts: Sequence[RawRankings]) -> tuple[list[str], Floats]:
    spellings = Names.of(label for part in parts for label in part.items)
    shape = (sum(len(part.ranks) for part in parts), len(spellings.names))
    check_size(" and ".join(part.name for part in parts[:2]), *shape)
    if len(parts) == 1:
        return list(spellings.names), parts[0].ranks
    ranks, row, column = np.full(shape, np.nan), 0, 0
    for part in parts:
        height, width = part.ranks.shape
        ranks[row : row + height, spellings.codes[column : column + width]] = part.ranks
        row, column = row + height, column + width
    return list(spellings.names), ranks


def _shown_distinct(labels: list[str], ranks: Floats, headers: list[set[str]]) -> bool:
    in_one_header = any(len(header.intersection(labels)) > 1 for header in headers)
    return in_one_header or bool(((~np.isnan(ranks)).sum(axis=1) > 1).any())


def _possible_slips(parts: Sequence[RawRankings], items: list[str], ranks: Floats) -> list[str]:
    """Point out an item that only one ranking has, in place of a common one that looks like it."""
    ranked = ~np.isnan(ranks)
    uses = ranked.sum(axis=0)
    rare = np.flatnonzero(uses == 1).tolist()
    notes = []
    for column in rare if len(rare) <= _MOST_SLIPS else ():
        row, own = int(ranked[:, column].argmax()), fold(items[column])
        absent = {fold(items[i]): items[i] for i in np.flatnonzero(~ranked[row] & (uses > 1))}
        # doc-7 is no slip for doc-8.
        if digits := re.findall(r"\d+", own):
            absent = {k: v for k, v in absent.items() if re.findall(r"\d+", k) in ([], digits)}
        near = difflib.get_close_matches(own, absent, 1, _LIKENESS)
        if near := near or [other for other in absent if other.startswith(own)]:
            notes.append(
                f"{where(parts, row)}: {quoted(items[column])} occurs nowhere else, and was read "
                f"as an item of its own. Correct it if it means {quoted(absent[near[0]])}."
            )
    return notes


def _possible_joins(parts: Sequence[RawRankings], items: list[str], ranks: Floats) -> list[str]:
    """Point out a label such as `Ann - soup`, in rankings that all lack the item at its end."""
    joined = (column for column, label in enumerate(items) if _JOINT.search(label))
    columns = list(islice(joined, _LABELS_LOOKED_AT))
    index = LabelIndex(items if columns else [], "item")
    notes = []
    for column in columns:
        inner = index.get(_JOINT.split(items[column])[-1].strip())
        rows = np.flatnonzero(~np.isnan(ranks[:, column]))
        if inner is not None and len(rows) and np.isnan(ranks[rows, inner]).all():
            notes.append(
                f"{where(parts, int(rows[0]))}: {quoted(items[column])} was read as one item, "
                f"though {quoted(items[inner])} is an item too. If that is a slip, put > between "
                "items, and a plain colon after a name."
            )
    return notes[:_MOST_SLIPS]
