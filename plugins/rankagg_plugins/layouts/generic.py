"""The guesser for any table."""

from collections.abc import Iterator

import attrs

from rankagg_core import Layout, Reading, Schema, Table


@attrs.frozen
class Generic(Layout):
    """Any table: weighs every layout by the table's structure, and by its header's words."""

    name = "generic"
    gives_way = True

    def find_header(self, table: Table, header: bool | None) -> Table:
        from rankagg_plugins.layouts._header import find_header

        return find_header(table, header)

    def propose(self, table: Table, given: Schema) -> Iterator[Reading]:
        from rankagg_plugins.layouts import _long, _orders, _pairs, _wide
        from rankagg_plugins.layouts._summaries import without_summaries

        view, notes = without_summaries(table, given)
        for module in (_pairs, _orders, _long, _wide):
            for reading in module.readings(view):
                yield attrs.evolve(reading, notes=(*notes, *reading.notes))
