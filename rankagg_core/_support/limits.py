"""How large an input may be. Each limit is checked before the memory is taken."""

from rankagg_core._support.errors import InputError

MOST_BYTES = 2**30
MOST_ITEMS = 100_000
MOST_CELLS = 100_000_000
MOST_CLASSES_FROM_EACH = 100_000
LARGEST_COUNT = 1e15


def check_size(where: str, rankings: int, items: int) -> None:
    """Refuse a table of rankings × items that is past the limits."""
    if items > MOST_ITEMS:
        raise InputError(
            f"{where}: {items:,} items are past the limit of {MOST_ITEMS:,}. "
            "Keep the top of each ranking."
        )
    check_cells(where, rankings, items)


def check_cells(where: str, rows: int, columns: int) -> None:
    """Refuse a table with too many cells."""
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{where}: {rows:,} rows of {columns:,} cells are past the limit of {MOST_CELLS:,} "
            "cells. Use fewer items, or give repeated rankings once with a count."
        )
