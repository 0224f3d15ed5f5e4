"""A profile as rankagg itself writes it to a CSV file."""

from collections.abc import Iterator

import attrs

from rankagg_core import Layout, Reading, Schema, Table

_HEADER = ["class", "voter", "count", "item", "rank"]
_SCHEMA = Schema(layout="long", values="ranks", classes=0, voter=[1], count=[2], item=[3], use=[4])
_CERTAIN = 50


@attrs.frozen
class Saved(Layout):
    """A profile that rankagg wrote as CSV, whatever its labels look like."""

    name = "saved"
    gives_way = True

    def propose(self, table: Table, given: Schema) -> Iterator[Reading]:
        recast = attrs.evolve(given, where=(), grouped=frozenset()) != Schema()
        if [heading.name for heading in table.headings] == _HEADER and not recast:
            yield Reading(_SCHEMA, _CERTAIN)
