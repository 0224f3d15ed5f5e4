"""The interface for file formats."""

from rankagg_core._component import Component


class Reader(Component):
    """Reads one file format."""
