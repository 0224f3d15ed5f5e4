"""Finds where a grid's data starts and ends, and what its columns are called."""

import re

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Kind, ordinal
from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._io.options import ReadOptions
from rankagg_core._io.table.table import Heading, Table
from rankagg_core._io.table.words import Role, is_question, role_of
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import fold
from rankagg_core._support.wording import listed

_ROWS_LOOKED_AT = 200
_QUALTRICS_IDS = '{"ImportId"'


def find_table(grid: Grid, options: ReadOptions) -> Table:
    """Take off titles, the header and footnotes."""
    top = grid.take(slice(_ROWS_LOOKED_AT))
    start = _first_full_row(top)
    # A short header, such as "voter,ranking", may stand over rows that run on.
    if start and not _is_header(top.take(slice(start, None))) and _names_roles(top, start - 1):
        start -= 1
    if _is_header(top.take(slice(start, None))):
        start, end, headings = _header(top, start)
    else:
        start = end = next(r for r in range(start + 1) if r == start or not _is_remark(top, r))
        headings = [Heading()] * grid.codes.shape[1]
    last = len(grid)
    while last > end + 1 and len(grid) - last < _ROWS_LOOKED_AT and _is_footnote(grid, last - 1):
        last -= 1
    body = grid.take(slice(end, last))
    if end > start:
        body = _without_repeats(body, grid, start)
        headings = _aligned(body, headings, int(grid.widths[start:end].max()))
    if not len(body):
        raise InputError(f"{grid.name} has a header and no rows. Add the rankings below it.")
    remarks = [
        " ".join(filter(None, grid.row(r))) for r in (*range(start), *range(last, len(grid)))
    ]
    notes = [f"skipped the text around the table: {listed(remarks)}."] if remarks else []
    return Table(
        body=body, headings=headings, options=options, title=" ".join(remarks), notes=notes
    )


def _first_full_row(grid: Grid) -> int:
    """Titles are much narrower than the table, or narrower and above an empty row."""
    filled = np.count_nonzero(grid.codes, axis=1)
    ends = grid.codes.shape[1] - (grid.codes[:, ::-1] > 0).argmax(axis=1)
    widest = int(filled.argmax())
    row = int((2 * filled > filled[widest]).argmax())
    for gap in np.flatnonzero(np.diff(grid.row_numbers[: widest + 1]) > 1) + 1:
        if gap > row and ends[:gap].max() < ends[gap] and _is_header(grid.take(slice(gap, None))):
            row = int(gap)
    while row + 1 < len(grid) and grid.row(row)[0].startswith("# ") and ends[row] != ends[-1]:
        row += 1
    return row


def _names_roles(grid: Grid, row: int) -> bool:
    names = [text for text in grid.row(row) if text]
    return len(names) > 1 and all(role_of(name) or ordinal(name) for name in names)


def _is_header(grid: Grid) -> bool:
    """Whether the first row names the columns."""
    first, rest = grid.row(0), grid.take(slice(1, None))
    below = {fold(grid.texts[code]) for code in np.unique(rest.codes).tolist()}
    fresh = [text for text in first if text and fold(text) not in below]
    if any(role_of(text) for text in fresh):
        return True
    if rest.numeric.any():
        return _heads_numbers(grid, rest)
    if len(rest) and sum(ordinal(text) is not None for text in fresh) > 1:
        return True
    if len(fresh) < np.count_nonzero(grid.codes[0]) or not len(rest):
        return False
    overlapping = len(below - {""}) < np.count_nonzero(rest.codes)
    numbered = len({re.sub(r"\d+", "0", text) for text in fresh}) == 1 < len(fresh)
    return bool(overlapping or (numbered and not re.search(r"\d", "".join(below))))


def _heads_numbers(grid: Grid, rest: Grid) -> bool:
    columns = np.flatnonzero(rest.numeric).tolist()
    kinds, values = grid.kinds[0, columns], grid.values(columns)
    numbers = values[0, kinds >= Kind.NUMBER]
    words = int(np.count_nonzero(kinds == Kind.WORD))
    if any(kind in kinds and kind not in rest.kinds for kind in (Kind.ORDINAL, Kind.COMPOUND)):
        return True
    if words:
        # One word among numbers like those below is a fault in a row of data.
        return words >= len(numbers) or not np.isin(numbers, values[1:]).all()
    if not grid.codes[0, 0] and rest.codes[:, 0].all() and rest.is_distinct(0):
        return bool(grid.codes[0, 1:].all() and np.greater(numbers[1:], numbers[:-1]).all())
    # Years or codes: they rise along the row, and all are above the data.
    rising = len(numbers) == len(columns) > 1 and np.greater(numbers[1:], numbers[:-1]).all()
    return bool(rising and len(rest) > 1 and numbers[0] > np.nanmax(values[1:]))


def _header(grid: Grid, row: int) -> tuple[int, int, list[Heading]]:
    """The header's first row, the row after its last, and the headings."""
    following = [grid.row(r) for r in range(row + 1, min(row + 3, len(grid)))]
    ids = [any(text.startswith(_QUALTRICS_IDS) for text in texts) for texts in following]
    if ids[:1] == [True]:
        return row, row + 2, [_heading(text) for text in grid.row(row)]
    if any(ids) or (following and _repeats_in_words(grid.row(row), following[0])):
        pairs = zip(following[0], grid.row(row), strict=True)
        headings = [attrs.evolve(_heading(text or code), alias=code) for text, code in pairs]
        return row, row + 2 + any(ids), headings
    for upper in (row, row - 1):
        if upper >= 0 and _is_two_tiered(grid.take(slice(upper, None))):
            return upper, upper + 2, _two_tiers(grid.row(upper), grid.row(upper + 1))
    return row, row + 1, [_heading(text) for text in grid.row(row)]


def _repeats_in_words(codes: list[str], texts: list[str]) -> bool:
    """Whether Qualtrics' column codes, such as Q1_2, have their questions below them."""
    pairs = zip(codes, texts, strict=True)
    return sum(bool(re.fullmatch(r"Q\d+_\d+", code)) and " - " in text for code, text in pairs) > 1


def _is_two_tiered(grid: Grid) -> bool:
    """Whether a question spans several columns in the first row, with its parts in the second."""
    if len(grid) < 3 or np.count_nonzero(grid.codes[0]) < 2:
        return False
    numeric = grid.take(slice(2, None)).numeric
    parts = numeric & (grid.kinds[1] == Kind.WORD)
    spanned = (grid.codes[0] == 0) | (grid.codes[0] == np.roll(grid.codes[0], 1))
    apart = (grid.codes[0] > 0) & ((grid.codes[1] == 0) | (grid.codes[1] == grid.codes[0]))
    return bool(parts.sum() > 1 and (parts & spanned).any() and apart.any())


def _two_tiers(upper: list[str], lower: list[str]) -> list[Heading]:
    headings, question = [], ""
    for above, part in zip(upper, lower, strict=True):
        question = above or question
        if part in ("", above, "Response", "Open-Ended Response"):
            headings.append(Heading(above))
        else:
            headings.append(Heading(part, question, part))
    return headings


def _heading(text: str) -> Heading:
    text = " ".join(text.split()) if "\n" in text else text
    if text.endswith("]") and "[" in text:
        question, _, part = text[:-1].partition(" [" if " [" in text else "[")
        return Heading(text, question.strip() or "?", part.strip())
    question, dash, part = text.partition(" - ")
    return Heading(text, question, part) if dash and is_question(question) else Heading(text)


def _is_remark(grid: Grid, row: int) -> bool:
    """Whether the row is a comment, or one piece of text that occurs nowhere else."""
    codes = grid.codes[row][grid.codes[row] > 0]
    if grid.texts[codes[0]].startswith(("# ", "```")):
        return bool((grid.cells.kinds[codes] < Kind.NUMBER).all())
    alone = len(codes) == 1 and grid.cells.kinds[codes[0]] == Kind.WORD
    return bool(alone and grid.codes.shape[1] > 1 and (grid.codes == codes[0]).sum() == 1)


def _is_footnote(grid: Grid, row: int) -> bool:
    """A remark that can't be the start of a row that was cut off."""
    text = grid.first_text(row)
    apart = grid.row_numbers[row] > grid.row_numbers[row - 1] + 1
    return (apart or len(text.split()) > 2 or bool(re.match(r"# |```|\w+: ", text))) and _is_remark(
        grid, row
    )


def _without_repeats(body: Grid, grid: Grid, header: int) -> Grid:
    """Leave out copies of the header, which files joined end to end have."""
    if not (grid.kinds[header] == Kind.WORD).any():
        return body
    copies = (body.codes == grid.codes[header]).all(axis=1)
    return body.take(~copies) if copies.any() else body


def _aligned(body: Grid, headings: list[Heading], width: int) -> list[Heading]:
    """The headings over their columns. A row that is longer than the header is refused."""
    beyond = body.codes[:, width:].any(axis=1)
    if not beyond.any() or ordinal(headings[width - 1].name) is not None:
        return headings
    # R leaves the column of row names out of the header.
    if (body.widths == width + 1).all() and _starts_with_row_names(body, headings[0]):
        return [Heading(), *headings[:-1]]
    row = int(beyond.argmax())
    if not body.numeric.any() and role_of(headings[width - 1].name) in (Role.RANK, Role.ITEM):
        return headings
    raise InputError(
        f"{body.where(row)}: the row has {body.widths[row]} cells, and the header {width}. "
        'Put "quotes" around a cell that holds the separator, or name every column.'
    )


def _starts_with_row_names(body: Grid, first: Heading) -> bool:
    if body.numeric[0]:
        return np.array_equal(body.values([0])[:, 0], np.arange(1, len(body) + 1))
    return body.is_distinct(0) and role_of(first.name) is None and bool(body.numeric[1:].all())
