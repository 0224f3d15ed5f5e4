"""CSV files."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rankagg_core._profile import Profile
from rankagg_core._reading.table.grid import FORMULA_STARTS
from rankagg_core._result import Result, ranked_items
from rankagg_core._writing.rows import require_plain


def result_as_csv(result: Result) -> str:
    """A row for each item, best first. Tied items share a rank."""
    rows = [(rank, as_cell(label)) for rank, label in ranked_items(result)]
    return csv_text(("rank", "item"), rows)


def profile_as_csv(profile: Profile, path: Path) -> str:
    """The long layout, in which no label can be taken for a column's role."""
    require_plain([*profile.items, *profile.class_names], path)
    return csv_text(("class", "voter", "count", "item", "rank"), _judgements(profile))


def _judgements(profile: Profile) -> Iterator[Sequence[object]]:
    items = [as_cell(label) for label in profile.items]
    for row, positions in enumerate(profile.positions):
        name = as_cell(profile.class_names[profile.row_classes[row]])
        count = _number(float(profile.counts[row]))
        for item, position in zip(items, positions.tolist(), strict=True):
            yield name, row + 1, count, item, _number(position)


def _number(value: float) -> float | None:
    return None if math.isnan(value) else int(value) if value.is_integer() else value


def as_cell(label: str) -> str:
    label = label.strip()
    return f"'{label}" if label.startswith(FORMULA_STARTS) else label


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream).writerow(header)
    # Quoted, a label stays one cell in a spreadsheet that splits at semicolons or tabs.
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = stream.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as a code page.
    return text if text.isascii() else f"\ufeff{text}"
