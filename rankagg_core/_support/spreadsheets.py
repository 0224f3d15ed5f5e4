"""Text that a spreadsheet shows, and does not run."""

import csv
import io
from collections.abc import Iterable, Sequence

# A spreadsheet would run a cell that starts so, unless an apostrophe comes first.
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def spreadsheet_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV in which no text is a formula. The header is taken as it is."""
    stream = io.StringIO()
    csv.writer(stream).writerow(header)
    # Quoted, a label stays one cell in a spreadsheet that splits at semicolons or tabs.
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = stream.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as a code page.
    return text if text.isascii() else f"\ufeff{text}"


def _guarded(text: str) -> str:
    text = text.strip()
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    """A cell without the apostrophe that kept it from being a formula."""
    return text[1:] if text[:1] == "'" and text[1:2] in _FORMULA_STARTS else text
