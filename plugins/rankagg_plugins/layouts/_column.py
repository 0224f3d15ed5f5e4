"""What one column shows about itself, and how columns group the rows."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import attrs
import numpy as np

from rankagg_core import Heading, Table
from rankagg_plugins._arrays import Floats, Ints

SMALLEST_ID = 10_000
ROWS_LOOKED_AT = 10_000
_TEXTS_LOOKED_AT = 50
_DATE = re.compile(r"(\d{4}|\d\d?)([-/.])\d\d?\2\d{1,4}(?![\d.]).*")


@attrs.define(eq=False, slots=False)
class Column:
    """One column, judged by a sample of the rows."""

    index: int
    heading: Heading
    hint: str | None
    numeric: bool
    textual: bool
    rows: Table

    @property
    def name(self) -> str:
        return self.heading.name or f"#{self.index + 1}"

    @cached_property
    def codes(self) -> Ints:
        """The cells, with 0 for those that are blank or mean unranked."""
        meant = self.rows.is_word[:, self.index] | self.rows.is_number[:, self.index]
        return np.asarray(self.rows.codes[:, self.index] * meant, dtype=np.int64)

    @cached_property
    def labels(self) -> list[str]:
        """The distinct texts, in the order that the file first has them."""
        return [self.rows.texts[code] for code in np.unique(self.codes).tolist() if code]

    @cached_property
    def keys(self) -> Ints:
        """A number from 0 for each row's text, whatever its letter case."""
        codes, inverse = np.unique(self.rows.codes[:, self.index], return_inverse=True)
        texts = [self.rows.texts[code].casefold() for code in codes.tolist()]
        index = {text: number for number, text in enumerate(dict.fromkeys(texts))}
        return np.asarray(np.array([index[text] for text in texts])[inverse])

    @cached_property
    def values(self) -> Floats:
        """The numbers, without blanks."""
        values = self.rows.numbers([self.index])[:, 0]
        return np.asarray(values[~np.isnan(values)])

    @property
    def filled(self) -> int:
        return int(np.count_nonzero(self.codes))

    @property
    def is_full(self) -> bool:
        return bool(self.rows.codes[:, self.index].all())

    @cached_property
    def is_distinct(self) -> bool:
        codes = self.rows.codes[:, self.index]
        return len(np.unique(codes[codes > 0])) == np.count_nonzero(codes)

    @cached_property
    def is_constant(self) -> bool:
        codes = np.unique(self.rows.codes[:, self.index]).tolist()
        texts = (self.rows.texts[code].casefold() for code in codes)
        return len(self.rows) > 1 and all(a == b for a, b in pairwise(texts))

    @cached_property
    def is_whole(self) -> bool:
        """A time such as 12:31 is a measurement, even in whole seconds."""
        timed = self.numeric and ":" in self.rows.texts[self.codes.max()]
        return self.numeric and not timed and not (self.values % 1).any()

    @property
    def is_serial(self) -> bool:
        """Whether the numbers go up by one, as row numbers do."""
        top = self.values[:ROWS_LOOKED_AT]
        return self.is_whole and len(self.values) == len(self.rows) > 1 and all(np.diff(top) == 1)

    @property
    def is_id(self) -> bool:
        """Whether the numbers are whole, all different, large, and of much the same length."""
        low, high = (self.values.min(), self.values.max()) if self.is_whole else (0, 0)
        return bool(SMALLEST_ID <= low > high / 100 and self.is_distinct)

    @cached_property
    def is_dated(self) -> bool:
        texts = self.labels[:_TEXTS_LOOKED_AT]
        return 2 * sum(bool(_DATE.fullmatch(text)) for text in texts) > len(texts)


def indices(columns: Iterable[Column]) -> list[int]:
    return [column.index for column in columns]


def in_order(columns: Iterable[Column]) -> list[Column]:
    return sorted(set(columns), key=lambda column: column.index)


def without(columns: Iterable[Column], others: Iterable[Column]) -> list[Column]:
    """In linear time, as a table may have a column for each of 100,000 items."""
    barred = set(others)
    return [column for column in columns if column not in barred]


def named(columns: Iterable[Column | str]) -> str:
    """The first few names, for a message."""
    names = [repr(each if isinstance(each, str) else each.name) for each in columns]
    return ", ".join(names[:4]) + ", …" * (len(names) > 4)


def joint_keys(columns: Sequence[Column], size: int) -> Ints:
    """A number from 0 for each combination of texts in these columns."""
    keys = columns[0].keys if columns else np.zeros(size, dtype=np.int64)
    for column in columns[1:]:
        keys = np.unique(keys * size + column.keys, return_inverse=True)[1]
    return keys


def tell_rows_apart(columns: Sequence[Column]) -> bool:
    """Whether no two rows have the same texts in these columns."""
    size = len(columns[0].rows)
    enough = np.prod([column.keys.max() + 1.0 for column in columns]) >= size
    return bool(enough and joint_keys(columns, size).max() + 1 == size)
