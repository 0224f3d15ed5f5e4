"""A table's cells, with each distinct text stored and parsed once."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

from rankagg_core._ranking import Ints
from rankagg_core._reading.limits import check_cells
from rankagg_core._reading.raw import Names

Codes = NDArray[np.int32]

FORMULA_STARTS = ("=", "+", "-", "@", "'")
"""A spreadsheet would run a cell that starts so, unless an apostrophe comes first."""


@attrs.frozen(eq=False)
class Grid:
    """Cell (r, c) holds `texts[codes[r, c]]`, and code 0 is the empty cell."""

    name: str
    unit: str
    texts: Sequence[str]
    codes: Codes
    row_numbers: Ints
    widths: Ints
    """How many cells each row had in the file."""

    @classmethod
    def from_rows(cls, name: str, rows: Iterable[tuple[int, Iterable[str]]], unit: str) -> Self:
        """Trim the cells, pad the rows to one width, and leave out the empty ones."""
        index: dict[str, int] = defaultdict(itertools.count(1).__next__, {"": 0})
        cells, numbers, ends = array("i"), array("q"), array("q", [0])
        code = index.__getitem__
        for number, row in rows:
            cells.extend(map(code, row))
            numbers.append(number)
            ends.append(len(cells))
        widths = np.diff(ends)
        width = int(widths.max(initial=0))
        check_cells(name, len(widths), width)
        trimmed = Names.of(map(_trimmed, index))
        codes = np.zeros((len(widths), width), dtype=np.int32)
        codes[np.arange(width) < widths[:, None]] = trimmed.codes[np.asarray(cells)]
        filled = codes.any(axis=1)
        return cls(
            name, unit, trimmed.names, codes[filled], np.array(numbers)[filled], widths[filled]
        )


def _trimmed(text: str) -> str:
    text = text.strip()
    return text[1:] if text[:1] == "'" and text[1:2] in FORMULA_STARTS else text
