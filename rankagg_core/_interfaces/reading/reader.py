"""The interface for file formats."""

from abc import abstractmethod
from typing import ClassVar

from rankagg_core._interfaces.component import Component
from rankagg_core._interfaces.reading.collector import Collector
from rankagg_core._interfaces.reading.source import Source


class Reader(Component):
    """Reads one file format.

    A reader only parses. The core decodes the bytes, matches labels, finds a table's layout,
    forms the classes and deals with unranked items, the same way for every format.
    """

    extensions: ClassVar[tuple[str, ...]] = ()
    """File endings that always mean this format, such as `(".soc",)`."""

    def recognises(self, source: Source) -> bool:
        """Whether the content is surely in this format. Asked when the file's name doesn't say."""
        return False

    @abstractmethod
    def read(self, source: Source, found: Collector) -> None:
        """Add the file's orders, or its table, to `found`. Raise `source.error(…)` for a fault."""
