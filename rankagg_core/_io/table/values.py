"""Turns a block of cells, a row per ranking, into ranks."""

import re
from collections.abc import Callable, Sequence
from itertools import compress

import attrs
import numpy as np
from numpy.typing import NDArray

from rankagg_core._interfaces.reading.cells import Kind
from rankagg_core._interfaces.reading.grid import Codes
from rankagg_core._interfaces.reading.raw import tie_groups
from rankagg_core._io.table.direction import is_lower_better, stated_values
from rankagg_core._io.table.evidence import look_like_ranks, starts_at_zero
from rankagg_core._io.table.table import Table
from rankagg_core._io.table.words import values_named
from rankagg_core._model.ranking import Floats, to_positions
from rankagg_core._support.errors import InputError
from rankagg_core._support.wording import counted, listed, quoted

_SHOWN = 8
_CELLS_LOOKED_AT = 2000
_LABELLED = re.compile(r"\d (\(|[-–=] )[^\W\d]")
_TIED_RANK = re.compile(r"T-?(\d{1,9})")
_MEANINGS = {"ranks": "ranks (1 is best)", "scores": "scores (higher is better)"}


@attrs.frozen(eq=False)
class Block:
    """The cells that hold the ranks or scores: rankings × items."""

    table: Table
    codes: Codes
    items: list[str]
    cell: Callable[[int, int], str]
    """The file and place of an entry."""
    named: str | None
    """`ranks` or `scores`, if the header says which."""
    captions: list[str]
    """The heading of each ranking's numbers, or one for them all."""

    def refuse(self, faulty: NDArray[np.bool_], fault: str) -> None:
        """Raise for the first faulty entry, if there is one. Its text comes before `fault`."""
        if faulty.any():
            row, column = divmod(int(faulty.argmax()), faulty.shape[1])
            text = self.table.body.texts[self.codes[row, column]]
            raise InputError(f"{self.cell(row, column)}: {quoted(text)} {fault}")


def read_ranks(block: Block) -> tuple[Floats, str, list[str]]:
    """The ranks (lower first), what the cells were in words, and any notes."""
    kinds, values = block.table.body.cells.kinds[block.codes], _numbers(block)
    _read_tied_ranks(block, kinds, values)
    words = kinds == Kind.WORD
    if not block.table.rows_are_voters and len(words) > 1 and words[:, 0].all():
        block.refuse(
            words,
            "is not a number, nor is the rest of its row. If the row gives the voters' classes, "
            "write group in its first cell. If not, correct or remove it.",
        )
    block.refuse(
        words,
        "is not a number. Correct it, leave the cell blank if the item is unranked, or leave out "
        "the column with --skip-column.",
    )
    if (compound := kinds == Kind.COMPOUND).any():
        block.refuse(
            compound & ((kinds >= Kind.NUMBER) & ~compound).any(axis=1, keepdims=True),
            "is among plain numbers. Write all of one ranking alike, or leave out the column "
            "with --skip-column.",
        )
    if (percent := kinds == Kind.PERCENT).any():
        bare = (kinds == Kind.NUMBER) & (abs(values) > 1) & percent.any(axis=1, keepdims=True)
        block.refuse(bare, "is among percentages. Give all of one ranking a % sign, or none.")
    meaning = block.table.options.values or _meaning(block, kinds, values)
    if meaning == "scores":
        block.refuse(kinds == Kind.ORDINAL, "is a rank. Leave out --values scores.")
        return _from_scores(block, values)
    block.refuse(values < 0, "is no rank. Leave the cell blank if the item is unranked.")
    return values, _MEANINGS[meaning], _settle_zeros(block, values)


def _read_tied_ranks(block: Block, kinds: NDArray[np.int8], values: Floats) -> None:
    """T3 is a rank only here, among numbers. Stop at any other word, which is a fault."""
    for row, column in np.argwhere(kinds == Kind.WORD):
        if not (tied := _TIED_RANK.fullmatch(block.table.body.texts[block.codes[row, column]])):
            return
        kinds[row, column], values[row, column] = Kind.ORDINAL, int(tied[1])


def _from_scores(block: Block, values: Floats) -> tuple[Floats, str, list[str]]:
    lower = [is_lower_better(caption) for caption in block.captions]
    ranks = values * np.where(lower, 1, -1)[:, None]
    if all(lower):
        return ranks, "scores (lower is better, as the header says)", []
    low = listed(list(compress(block.captions, lower)))
    notes = [f"read lower as better in {low}, as the header says."] if low else []
    return ranks, _MEANINGS["scores"], notes


def _numbers(block: Block) -> Floats:
    """Read 1,234 and 1.234 by the decimal mark that the other cells show."""
    body = block.table.body
    point, comma = body.cells.with_point[block.codes], body.cells.with_comma[block.codes]
    only_point, only_comma = np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)
    point[only_comma], comma[only_point] = comma[only_comma], point[only_point]
    if only_point.any() != only_comma.any():
        return point if only_point.any() else comma
    unclear = (point != comma) & ~np.isnan(point)
    if unclear.any() and (only_comma.any() or not body.decimal_point):
        moved = abs(to_positions(point) - to_positions(comma)) > 0
        block.refuse(
            unclear & moved.any(axis=1, keepdims=True),
            "could have decimals or thousands, and the ranking depends on which. Save the "
            "numbers without thousands separators, or add a 0 to the decimals of one.",
        )
    return point


def _meaning(block: Block, kinds: NDArray[np.int8], values: Floats) -> str:
    if (kinds == Kind.ORDINAL).any() or np.isnan(values).all():
        return "ranks"
    body, title = block.table.body, block.table.title
    cells = [body.texts[code] for code in np.unique(block.codes.flat[:_CELLS_LOOKED_AT]).tolist()]
    stated = stated_values([title, *block.captions, *cells], np.nanmin(values), np.nanmax(values))
    meanings = set(stated)
    if block.named:
        meanings.add(block.named)
    elif look_like_ranks(values) and values_named(title) != "scores":
        meanings.add("ranks")
        # Ratings have labels more often than ranks do.
        if not stated and any(map(_LABELLED.search, cells)):
            meanings.add("scores")
    if len(meanings) == 1:
        return meanings.pop()
    hint = f", and the file says {listed(list(stated.values()))}" * bool(stated)
    row = int((~np.isnan(values)).sum(axis=1).argmax())
    raise InputError(
        f"{body.name}: the numbers could be ranks or scores{hint}. One ranking reads\n"
        f"  with --values ranks (1 is best):          {as_order(block.items, values[row])}\n"
        f"  with --values scores (higher is better):  {as_order(block.items, -values[row])}"
    )


def _settle_zeros(block: Block, values: Floats) -> list[str]:
    """Make a rank of 0 unranked, unless the ranks start there."""
    zeros = values == 0
    if not zeros.any():
        return []
    if not starts_at_zero(values):
        values[zeros] = np.nan
        return [f"read {counted(int(zeros.sum()), 'rank')} of 0 as unranked."]
    if block.table.options.values is None:
        block.refuse(
            zeros,
            "could be the best rank or mean unranked, since every ranking has one. With "
            "--values ranks it is the best, and with --values scores the worst. For unranked, "
            "leave such cells blank.",
        )
    return ["every ranking has a rank of 0, read as the best. If it means unranked, blank it."]


def as_order(items: Sequence[str], ranks: Floats) -> str:
    """The start of the order that the ranks give, as in `b > a = c`."""
    groups = [" = ".join(items[i] for i in group[:_SHOWN]) for group in tie_groups(ranks)]
    return " > ".join(groups[:_SHOWN]) + " > …" * (len(groups) > _SHOWN)
