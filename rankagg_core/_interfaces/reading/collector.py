"""Where a reader puts what it finds."""

from array import array
from collections import Counter
from collections.abc import Iterable

import numpy as np

from rankagg_core._interfaces.reading.grid import Grid, Rows
from rankagg_core._interfaces.reading.raw import Names, RawRankings
from rankagg_core._interfaces.reading.source import locate
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import TIES
from rankagg_core._support.limits import LARGEST_COUNT, check_size
from rankagg_core._support.wording import quoted


class Collector:
    """Takes one file's orders, or its table, from a reader. The core makes it."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._items: dict[str, int] = {}
        self._declared = False
        self._columns, self._places = array("i"), array("i")
        self._orders: list[tuple[int, float, str, str, int | str | None]] = []
        self._grids: list[Grid] = []
        self._notes: list[str] = []

    def declare_items(self, labels: Iterable[object]) -> None:
        """List the items before any order, so that those that nobody ranks are kept too."""
        texts = [str(label) for label in labels]
        refuse_repeats(texts, self._name, "list of items")
        self._items = {label: column for column, label in enumerate(texts)}
        self._declared = True

    def add_order(
        self,
        order: Iterable[object],
        *,
        place: int | str | None = None,
        class_name: str = "",
        voter: str = "",
        count: float = 1,
    ) -> None:
        """Add a ranking: labels, best first, with a set or list for each tie.

        `place` is its line number, or words such as `record 3`, for errors.
        """
        labels: list[str] = []
        for entry in order:
            if isinstance(entry, TIES):
                self._places.extend([len(labels)] * len(entry))
                tied = map(str, entry)
                labels += sorted(tied) if isinstance(entry, set | frozenset) else tied
            else:
                self._places.append(len(labels))
                labels.append(str(entry))
        where = locate(self._name, place)
        refuse_repeats(labels, where, "ranking")
        if not 0 < count <= LARGEST_COUNT:
            raise InputError(f"{where}: the count must be above 0 and at most {LARGEST_COUNT:g}.")
        items = self._items
        self._columns.extend([items.setdefault(label, len(items)) for label in labels])
        self._orders.append((len(labels), count, class_name, voter, place))
        check_size(where, len(self._orders), len(items))

    def add_table(
        self,
        rows: Rows,
        *,
        unit: str = "line",
        decimal_point: bool = True,
    ) -> None:
        """Add a table: each row's number and its cells as text, with any titles and header.

        The core finds the layout and reads the numbers. Errors call a row by `unit`; with `row`,
        they name cells as a spreadsheet does. Unset `decimal_point` if 1.234 could be over 1000.
        """
        self._grids.append(Grid.from_rows(self._name, rows, unit, decimal_point))

    def note(self, text: str) -> None:
        """Tell the user something about how the file was read."""
        self._notes.append(f"{self._name}: {text}")


def collected(found: Collector) -> tuple[list[RawRankings | Grid], list[str]]:
    """The orders and tables that a reader added, and its notes."""
    orders = [collected_orders(found)] if found._orders else []
    return [*orders, *found._grids], found._notes


def collected_orders(found: Collector) -> RawRankings:
    """The orders that were added."""
    if not found._orders:
        raise InputError("There is nothing to rank. Give at least one ranking of one item.")
    lengths, counts, classes, voters, places = zip(*found._orders, strict=True)
    ranks = np.full((len(lengths), len(found._items)), np.nan)
    ranks[np.repeat(np.arange(len(lengths)), lengths), found._columns] = found._places
    return RawRankings(
        name=found._name,
        items=list(found._items),
        declared=found._declared,
        ranks=ranks,
        counts=np.array(counts, dtype=np.float64),
        classes=Names.of(classes) if any(classes) else None,
        voters=Names.of(voters) if any(voters) else None,
        where=lambda row: locate(found._name, places[row]),
    )


def refuse_repeats(labels: list[str], where: str, what: str) -> None:
    """Refuse a label that is empty or comes twice."""
    distinct = set(labels)
    if "" in distinct:
        raise InputError(f"{where}: an item in this {what} has no name. Name it or remove it.")
    if len(distinct) < len(labels):
        repeated = Counter(labels).most_common(1)[0][0]
        raise InputError(f"{where}: {quoted(repeated)} is in this {what} twice. Keep one.")
