"""A grid under its header, and the columns that mean the same in every layout."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import attrs
import numpy as np

from rankagg_core._interfaces.reading.cells import Kind
from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._io.options import ReadOptions
from rankagg_core._io.table.words import Role, role_of
from rankagg_core._model.ranking import Floats
from rankagg_core._support.errors import InputError, unknown_name
from rankagg_core._support.labels import fold
from rankagg_core._support.limits import LARGEST_COUNT
from rankagg_core._support.wording import listed, quoted

_EXTREMES = {"min": np.fmin, "max": np.fmax}


@attrs.frozen
class Heading:
    """What stands above a column. In `Rank these [Tea]`, the question is followed by the part."""

    name: str = ""
    question: str = ""
    part: str = ""
    alias: str = ""

    def answers_to(self, name: str) -> bool:
        """Whether a user could mean this column by `name`."""
        return fold(name) in {fold(own) for own in attrs.astuple(self) if own}


@attrs.frozen(eq=False, kw_only=True)
class Table:
    """The rows of data, with a heading for each column."""

    body: Grid
    headings: Sequence[Heading]
    options: ReadOptions
    rows_are_voters: bool = True
    """If not, no column can hold their classes."""
    title: str = ""
    notes: Sequence[str] = ()

    @cached_property
    def has_header(self) -> bool:
        """Whether the file names any column."""
        return any(heading.name for heading in self.headings)

    @cached_property
    def roles(self) -> list[Role | None]:
        """What each column's name suggests."""
        names = [heading.name for heading in self.headings]
        # Among the items A to Z, N is no count.
        letters = sum(len(name) == 1 and name.isalpha() for name in names) > 1
        roles = [None if letters and len(name) == 1 else role_of(name) for name in names]
        # Max is a person too, unless his numbers are the largest in every row.
        plain = [c for c, role in enumerate(roles) if role is None and self.body.numeric[c]]
        for column, name in enumerate(names):
            if (extreme := _EXTREMES.get(name.lower())) and plain:
                found = extreme.reduce(self.body.values(plain), axis=1)
                if not np.array_equal(found, self.body.values([column])[:, 0], equal_nan=True):
                    roles[column] = None
        return roles

    @cached_property
    def class_column(self) -> int | None:
        """The column that the user named for classes, or else one called class or group."""
        if not self.rows_are_voters:
            return None
        if name := self.options.class_column:
            return self.find(name)[0]
        found = [c for c in self._kept if self.roles[c] is Role.CLASS and self.body.filled[c]]
        if len(found) > 1 and not (self.options.classes or self.options.groups):
            raise self.error(
                f"the columns {self.listed(found)} could each name the classes. "
                f'Choose, as in --classes "column:{self.name(found[0])}".'
            )
        return found[0] if found else None

    @property
    def uses_own_classes(self) -> bool:
        """Whether the options leave the classes to the table."""
        options = self.options
        return not options.groups and bool(options.class_column or not options.classes)

    @cached_property
    def _kept(self) -> list[int]:
        skipped = {c for name in self.options.skip_columns for c in self.matching(name)}
        filled = self.body.filled
        return [
            c for c, h in enumerate(self.headings) if (h.name or filled[c]) and c not in skipped
        ]

    @cached_property
    def columns(self) -> list[int]:
        """The columns in use, but for that of the classes."""
        return [c for c in self._kept if c != self.class_column]

    @cached_property
    def numeric(self) -> list[int]:
        """Those of `columns` that hold numbers."""
        return [c for c in self.columns if self.body.numeric[c]]

    @cached_property
    def textual(self) -> list[int]:
        """Those of `columns` that hold words."""
        has_words = (self.body.kinds == Kind.WORD).any(axis=0)
        return [c for c in self.columns if has_words[c] and not self.body.numeric[c]]

    def with_role(self, *roles: Role | None, among: Iterable[int] | None = None) -> list[int]:
        """The columns with any of the roles."""
        return [c for c in (self.columns if among is None else among) if self.roles[c] in roles]

    def matching(self, name: str) -> list[int]:
        """The columns that a user's name stands for."""
        exact = [c for c, heading in enumerate(self.headings) if heading.name == name]
        return exact or [c for c, heading in enumerate(self.headings) if heading.answers_to(name)]

    def find(self, name: str) -> list[int]:
        """As `matching`, but there must be one."""
        if not (found := self.matching(name)):
            known = [heading.name for heading in self.headings if heading.name]
            raise self.error(str(unknown_name("column", name, known)))
        return found

    def name(self, column: int) -> str:
        """The column's name, or its number."""
        return self.headings[column].name or str(column + 1)

    def listed(self, columns: Iterable[int]) -> str:
        """The columns' names, for a message."""
        return listed([self.headings[c].name or f"column {c + 1}" for c in columns])

    def cell(self, row: int, column: int) -> str:
        """`votes.csv, line 3, column 'Tea'`, or in a workbook `votes.xlsx, cell C3 ('Tea')`."""
        name = self.headings[column].name
        if self.body.unit != "row":
            return f"{self.body.where(row)}, column {quoted(name) if name else column + 1}"
        reference = f"{_letters(column)}{self.body.row_numbers[row]}"
        return f"{self.body.name}, cell {reference}" + f" ({quoted(name)})" * bool(name)

    def error(self, message: str) -> InputError:
        """An error about the whole table."""
        return InputError(f"{self.body.name}: {message}")

    def require_cells(self, last_column: int) -> None:
        """Refuse a row that ends early, since nothing shows which of its cells is missing."""
        if (short := self.body.widths <= last_column).any():
            row = int(short.argmax())
            raise InputError(
                f"{self.body.where(row)}: the row ends before the column "
                f"{quoted(self.name(int(self.body.widths[row])))}. Complete it if it was cut off, "
                "or add a separator for each blank cell."
            )

    def counts(self, column: int | None) -> Floats:
        """How often each row was cast."""
        if column is None:
            return np.ones(len(self.body))
        counts = self.body.values([column])[:, 0]
        # A count is whole where it can be: 1.200 among 950 and 35 is not 1.2.
        with_comma = self.body.cells.with_comma[self.body.codes[:, column]]
        if not (self.body.decimal_point or (with_comma % 1 != 0).any()):
            counts = with_comma
        if (bad := ~((counts > 0) & (counts <= LARGEST_COUNT))).any():
            row = int(bad.argmax())
            raise InputError(
                f"{self.cell(row, column)}: a count must be a number above 0, not "
                f"{quoted(self.body.row(row)[column])}. Correct it, or remove the row."
            )
        return counts

    def report(
        self, reading: str, used: Iterable[int | None], count: int | None, more: Sequence[str]
    ) -> list[str]:
        """The notes: one line on how the table was read, and one on what was set aside."""
        if self.class_column is not None and self.uses_own_classes:
            reading += f"; classes from {self.listed([self.class_column])}"
        if count is not None:
            reading += f"; counts from {self.listed([count])}"
        notes = [f"read as {reading}.", *self.notes, *more]
        if aside := sorted(set(self.columns) - {*used, count}):
            notes.append(f"set aside the column{'s' * (len(aside) > 1)} {self.listed(aside)}.")
        return [f"{self.body.name}: {note}" for note in notes]


def _letters(column: int) -> str:
    quotient, remainder = divmod(column, 26)
    return (_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)
