"""The facts about a table's columns that all guesses start from.

A reading's weight is the sum of its signs. The core acts on a lead of 2, so a word in the header
decides where the structure is silent, and a word against the structure leads to a question.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from rankagg_core import Reading, Schema, Table
from rankagg_plugins._arrays import Floats
from rankagg_plugins.layouts._column import ROWS_LOOKED_AT, Column, in_order, indices
from rankagg_plugins.layouts._header import numeric_columns

SIGN, WORD = 3, 2
"""The weight of a sign in the structure, and of a word in the header."""
CLOSE, BEHIND = 0.5, 2.5
"""What a variant loses that is to be asked about, and one that is only to be listed."""

_COLUMNS = ("voter", "item", "use", "count")
_EXTREMES = {"min": np.fmin, "max": np.fmax}


class View:
    """A table with what the user said about it."""

    def __init__(self, table: Table, given: Schema) -> None:
        self.table, self.given, size = table, given, len(table)
        self.rows = table
        if size > 2 * ROWS_LOOKED_AT:
            spaced = np.linspace(ROWS_LOOKED_AT, size - 1, ROWS_LOOKED_AT).astype(int)
            self.rows = table.take(np.concatenate([np.arange(ROWS_LOOKED_AT), spaced]))
        self.has_header = any(heading.name for heading in table.headings)
        numeric, words = numeric_columns(table).tolist(), table.is_word.sum(axis=0).tolist()
        self.columns = [
            Column(c, heading, heading.hint, numeric[c], words[c] > 0 and not numeric[c], self.rows)
            for c, heading in enumerate(table.headings)
        ]
        taken = {*given.voter, *given.item, *given.use, *given.count, *given.skip}
        taken |= {c for c in (given.classes, given.split) if isinstance(c, int)}
        taken |= {
            c for c, _, keep in given.where if keep and numeric[c] and self.columns[c].is_constant
        }
        filled = table.codes.max(axis=0)
        present = [c for c in self.columns if c.heading.name or filled[c.index]]
        self.free = [c for c in present if c.index not in taken]
        """The columns that the options say nothing about."""
        self._correct_hints(present)

    def _correct_hints(self, present: list[Column]) -> None:
        # Among the items A to Z, N is no count. Nor is a column of text.
        letters = [c for c in present if len(c.name) == 1 and c.name.isalpha()]
        for column in letters * (len(letters) > 1) + [
            c for c in present if c.textual and c.hint == "count"
        ]:
            column.hint = None
        if self.has_header and present and not present[0].heading.name:
            present[0].hint = "name"
        # Max is a person too, unless his numbers are the largest in every row.
        plain = [c for c in present if c.numeric and not (c.hint or c.name.lower() in _EXTREMES)]
        for column in present if plain else ():
            if extreme := _EXTREMES.get(column.name.lower()):
                found, own = extreme.reduce(self.numbers(plain), axis=1), self.numbers([column])
                column.hint = "summary" if np.array_equal(found, own[:, 0], True) else None

    @cached_property
    def sharing(self) -> list[list[Column]]:
        """The groups of text columns that have labels in common, as the places of orders do."""
        columns = self.textual(None, "item")
        groups: list[tuple[set[str], list[Column]]] = []
        for column in columns:
            labels, members = {text.casefold() for text in column.labels}, [column]
            for group in [group for group in groups if not group[0].isdisjoint(labels)]:
                groups.remove(group)
                group[0].update(labels)
                labels, members = group[0], group[1] + members
            groups.append((labels, members))
        return [in_order(members) for _, members in groups if members[1:]]

    def allows(self, *layouts: str) -> bool:
        return self.given.layout in (None, *layouts)

    def at(self, indices: Iterable[int]) -> list[Column]:
        return [self.columns[index] for index in indices]

    def hinted(self, *hints: str | None) -> list[Column]:
        """The free columns with any of these hints."""
        return [column for column in self.free if column.hint in hints]

    def numeric(self, *hints: str | None) -> list[Column]:
        return [column for column in self.hinted(*hints) if column.numeric]

    def textual(self, *hints: str | None) -> list[Column]:
        """Those with words, which are not dates."""
        return [column for column in self.hinted(*hints) if column.textual and not column.is_dated]

    def numbers(self, columns: Iterable[Column]) -> Floats:
        return self.rows.numbers(indices(columns))

    def reading(self, weight: float, doubt: str = "", **fields: Any) -> Reading:
        """What is given, with these fields added."""
        return varied(Reading(self.given), weight, doubt, **fields)

    @property
    def is_pinned(self) -> bool:
        """Whether the item and value columns are named, so that no other plays a part."""
        return bool(self.given.item and self.given.use)

    def with_classes(self, reading: Reading) -> Iterator[Reading]:
        """The reading with each column that is called class or group, if there is one."""
        schema = reading.schema
        used = {*schema.voter, *schema.item, *schema.use}
        found = [c for c in self.hinted("class") if c.labels and c.index not in used]
        if not found or schema.classes is not None:
            yield reading
        elif self.is_pinned:
            yield noted(reading, f"for classes, add --classes {f'column:{found[0].name}'!r}.")
        else:
            yield from (varied(reading, classes=column.index) for column in found)


def varied(reading: Reading, weight: float = 0, doubt: str = "", **fields: Any) -> Reading:
    """The reading with more weight, a doubt, or other fields. Columns stand for their numbers."""
    plain: dict[str, Any] = {
        name: indices(value) if isinstance(value, list) and name in _COLUMNS else value
        for name, value in fields.items()
    }
    schema = attrs.evolve(reading.schema, **plain)
    return Reading(schema, reading.weight + weight, reading.doubt or doubt, reading.notes)


def noted(reading: Reading, note: str) -> Reading:
    return attrs.evolve(reading, notes=(*reading.notes, note))
