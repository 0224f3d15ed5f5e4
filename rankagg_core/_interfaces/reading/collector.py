"""Where a reader puts what it finds."""

from array import array
from collections import Counter
from collections.abc import Iterable
from functools import cache

import numpy as np

from rankagg_core._interfaces.reading.grid import Grid, Rows
from rankagg_core._interfaces.reading.raw import Names, RawRankings, compared_with_itself
from rankagg_core._interfaces.reading.source import locate
from rankagg_core._model.storage import stored
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import TIES, fold
from rankagg_core._support.limits import (
    LARGEST_COUNT,
    MOST_CELLS,
    MOST_ITEMS,
    check_entries,
    check_items,
)
from rankagg_core._support.wording import counted, quoted


class Collector:
    """Takes one file's orders, or its table, from a reader. The core makes it.

    It applies `--repeats` and `--unranked`, so that they hold in every format.
    """

    def __init__(self, name: str, *, repeats: str = "error", unranked: Iterable[str] = ()) -> None:
        self._name = name
        self._repeats = repeats
        self._repeated: list[int] = []
        words = set(map(fold, unranked))
        self._means_unranked = cache(lambda label: fold(label) in words) if words else None
        self._items: dict[str, int] = {}
        self._declared = False
        self._columns, self._places = array("i"), array("i")
        self._orders: list[tuple[int, float, str, str, int | str | None]] = []
        self._comparisons = array("q")
        self._grids: list[Grid] = []
        self._notes: list[str] = []

    def declare_items(self, labels: Iterable[object]) -> None:
        """List the items before any order, so that those that nobody ranks are kept too."""
        texts = [str(label) for label in labels]
        if self._means_unranked:
            texts = [label for label in texts if not self._means_unranked(label)]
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
        places: list[int] = []
        for entry in order:
            if isinstance(entry, TIES):
                places += [len(labels)] * len(entry)
                tied = map(str, entry)
                labels += sorted(tied) if isinstance(entry, set | frozenset) else tied
            else:
                places.append(len(labels))
                labels.append(str(entry))
        self._add(labels, places, (count, class_name, voter, place))

    def add_comparison(
        self,
        winner: object,
        loser: object,
        *,
        tie: bool = False,
        place: int | str | None = None,
        class_name: str = "",
        voter: str = "",
        count: float = 1,
    ) -> None:
        """Add a ranking of two items that ignores the rest, whatever `--missing` says."""
        labels = [str(winner), str(loser)]
        if labels[0] == labels[1] != "" and self._repeats != "first":
            raise compared_with_itself(locate(self._name, place), labels[0])
        self._add(labels, [0, int(not tie)], (count, class_name, voter, place))
        self._comparisons.append(len(self._orders) - 1)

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

    def _add(
        self, labels: list[str], places: list[int], about: tuple[float, str, str, int | str | None]
    ) -> None:
        where = locate(self._name, about[-1])
        if self._means_unranked:
            kept = [i for i, label in enumerate(labels) if not self._means_unranked(label)]
            labels, places = [labels[i] for i in kept], [places[i] for i in kept]
        if self._repeats == "first" and len(set(labels)) < len(labels):
            first = dict(zip(reversed(labels), reversed(places), strict=True))
            labels = list(dict.fromkeys(labels))
            places = [first[label] for label in labels]
            self._repeated.append(len(self._orders))
        refuse_repeats(labels, where, "ranking", ", or its first place with --repeats first")
        if not 0 < about[0] <= LARGEST_COUNT:
            raise InputError(f"{where}: the count must be above 0 and at most {LARGEST_COUNT:g}.")
        items = self._items
        self._columns.fromlist([items.setdefault(label, len(items)) for label in labels])
        self._places.fromlist(places)
        self._orders.append((len(labels), *about))
        if len(items) > MOST_ITEMS or len(self._columns) > MOST_CELLS:
            check_items(where, len(items))
            check_entries(where, len(self._columns))


def collected(found: Collector) -> tuple[list[RawRankings | Grid], list[str]]:
    """The orders and tables that a reader added, and its notes."""
    orders = [collected_orders(found)] if found._orders else []
    return [*orders, *found._grids], found._notes


def collected_orders(found: Collector) -> RawRankings:
    """The orders that were added."""
    if not found._orders:
        raise InputError("There is nothing to rank. Give at least one ranking of one item.")
    lengths, counts, classes, voters, places = zip(*found._orders, strict=True)
    columns, ranks = np.asarray(found._columns), np.asarray(found._places, dtype=np.float64)
    compared = np.zeros(len(lengths), dtype=bool)
    compared[found._comparisons] = True
    notes = [
        f"Kept an item's first place in {counted(len(found._repeated), 'ranking')} with a repeat, "
        f"the first at {locate(found._name, places[row])} (--repeats first)."
        for row in found._repeated[:1]
    ]
    return RawRankings(
        name=found._name,
        items=list(found._items),
        declared=found._declared,
        ranks=stored(np.array(lengths), len(found._items), columns, ranks),
        compared=compared,
        counts=np.array(counts, dtype=np.float64),
        classes=Names.of(classes) if any(classes) else None,
        voters=Names.of(voters) if any(voters) else None,
        where=lambda row: locate(found._name, places[row]),
        notes=notes,
    )


def refuse_repeats(labels: list[str], where: str, what: str, other_fix: str = "") -> None:
    """Refuse a label that is empty or comes twice."""
    distinct = set(labels)
    if "" in distinct:
        raise InputError(f"{where}: an item in this {what} has no name. Name it or remove it.")
    if len(distinct) < len(labels):
        repeated = Counter(labels).most_common(1)[0][0]
        raise InputError(
            f"{where}: {quoted(repeated)} is in this {what} twice. Keep one{other_fix}."
        )
