"""Square matrices of comparisons, as in the linear ordering library LOLIB."""

import math
import re
from collections.abc import Iterator
from itertools import islice

import attrs

from rankagg_core import Collector, Reader, Source

# Each cell is read as a comparison of its own, at a few microseconds and 200 bytes.
_MOST_ITEMS = 3000
_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_SHAPE = "A matrix is the number of items n, then n rows of n numbers."


@attrs.frozen
class Lolib(Reader):
    """A matrix: n, then n rows, in which `[a, b]` counts item a over item b."""

    name = "lolib"
    gives_way = True

    def recognises(self, source: Source) -> bool:
        """n alone on a line, and then just n² numbers, which no list of orders is."""
        first, second, *_ = [line for _, line in islice(source.lines(), 2)] + ["", ""]
        cells = second.split()
        if not (_is_size(first) and len(cells) > 1 and all(map(_NUMBER.fullmatch, cells))):
            return False
        return "0" in cells and len(source.text.split()) == int(first) ** 2 + 1

    def read(self, source: Source, found: Collector) -> None:
        n, rows = _matrix(source, found)
        found.declare_items(labels := [str(item) for item in range(1, n + 1)])
        cells = ((number, cell) for number, row in rows for cell in row)
        empty = True
        for index, (number, cell) in enumerate(cells):
            a, b = divmod(index, n)
            if a != b and cell != "0" and (count := _count(source, cell, number)):
                found.add_comparison(labels[a], labels[b], count=count, place=number)
                empty = False
        if empty:
            raise source.error("the matrix is 0 off its diagonal, so it compares nothing.")
        found.note("read as a matrix in which row a, column b counts item a over item b.")


def _matrix(source: Source, found: Collector) -> tuple[int, list[tuple[int, list[str]]]]:
    """n, and each line's number and cells. A row may run over several lines."""
    lines = list(_lines(source))
    # The first edition of the library has a title above n.
    if len(lines) > 1 and not _NUMBER.fullmatch(lines[0][1][0]):
        found.note(f"skipped the title in line {lines.pop(0)[0]}.")
    number, head = lines[0] if lines else (1, [""])
    if len(head) > 1 or not _is_size(head[0]):
        raise source.error(f"expected the number of items alone. {_SHAPE}", number)
    if (n := int(head[0])) > _MOST_ITEMS:
        raise source.error(
            f"{n:,} items are past the limit of {_MOST_ITEMS:,} for a matrix. List the "
            "comparisons in a table, and use --layout pairs.",
            number,
        )
    rows = lines[1:]
    total = sum(len(row) for _, row in rows)
    uneven = [number for number, row in rows if len(row) != n]
    if total != n * n or (uneven and len(rows) == n):
        raise source.error(
            f"there are {total:,} numbers in {len(rows):,} lines, for {n:,} items. {_SHAPE}",
            uneven[0] if 0 < len(uneven) < len(rows) else None,
        )
    return n, rows


def _lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    for number, line in source.lines():
        if cells := line.partition("#")[0].split():
            yield number, cells


def _is_size(text: str) -> bool:
    return bool(re.fullmatch(r"[1-9][0-9]{0,8}", text))


def _count(source: Source, cell: str, number: int) -> float:
    if _NUMBER.fullmatch(cell) and math.isfinite(count := float(cell)):
        return count
    fix = (
        "Add the same amount to it and to its mirror cell, which keeps the best order."
        if _NUMBER.fullmatch(cell.lstrip("-−"))
        else "Write it with digits and a decimal point, and put spaces between cells."
    )
    raise source.error(f"{cell[:40]!r} is no count of 0 or more. {fix}", number)
