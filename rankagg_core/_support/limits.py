"""How large an input may be. Each limit is checked before the memory is taken."""

from rankagg_core._support.errors import InputError

MOST_BYTES = 2**30
MOST_ITEMS = 100_000
MOST_CELLS = 100_000_000
MOST_CLASSES_FROM_EACH = 1_000_000
LARGEST_COUNT = 1e15


def check_size(where: str, rankings: int, items: int) -> None:
    """Refuse a table of rankings × items that is past the limits."""
    check_items(where, items)
    check_cells(where, rankings, items)


def check_items(where: str, items: int) -> None:
    """Refuse too many items."""
    if items > MOST_ITEMS:
        raise InputError(
            f"{where}: {items:,} items are past the limit of {MOST_ITEMS:,}. "
            "Keep the top of each ranking."
        )


def check_entries(where: str, entries: int) -> None:
    """Refuse rankings that name too many items in all."""
    if entries > MOST_CELLS:
        raise InputError(
            f"{where}: the rankings have over {MOST_CELLS:,} entries, which is past the limit. "
            "Keep the top of each, or give repeated rankings once with a count."
        )


def check_cells(where: str, rows: int, columns: int) -> None:
    """Refuse a table with too many cells."""
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{where}: {rows:,} rows of {columns:,} cells are past the limit of {MOST_CELLS:,} "
            "cells. Use fewer items, or give repeated rankings once with a count."
        )
