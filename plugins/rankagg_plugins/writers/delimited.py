"""CSV files."""

import math
from collections.abc import Iterator, Sequence

import attrs

from rankagg_core import Profile, Result, Writer
from rankagg_plugins.writers._profiles import require_plain, warn_of_losses
from rankagg_plugins.writers._results import Columns, stacked


@attrs.frozen
class Csv(Writer):
    """A result with a row for each item, or a profile with a row for each judgement."""

    name = "csv"
    extensions = (".csv",)
    gives_way = True

    def write_result(self, result: Result) -> str:
        return self._table(result.to_columns())

    def write_results(self, results: Sequence[Result]) -> str:
        return self._table(stacked(results))

    def _table(self, columns: Columns) -> str:
        return self.as_csv(list(columns), zip(*columns.values(), strict=True))

    def write_profile(self, profile: Profile) -> str:
        """In the long layout, no label can be taken for a column's role."""
        require_plain([*profile.items, *profile.class_names])
        warn_of_losses(profile)
        return self.as_csv(("class", "voter", "count", "item", "rank"), _judgements(profile))


def _judgements(profile: Profile) -> Iterator[Sequence[object]]:
    for row, positions in enumerate(profile.positions):
        name = profile.class_names[profile.row_classes[row]]
        count = _number(float(profile.counts[row]))
        for item, position in zip(profile.items, positions.tolist(), strict=True):
            yield name, row + 1, count, item, _number(position)


def _number(value: float) -> float | None:
    return None if math.isnan(value) else int(value) if value.is_integer() else value
