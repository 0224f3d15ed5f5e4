"""Chooses the reader for a file."""

from pathlib import PurePath
from typing import cast

from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.reading.reader import Reader
from rankagg_core._interfaces.reading.source import Source
from rankagg_core._registry.entries import claimants
from rankagg_core._registry.registry import registry


def named_reader(spec: str) -> Reader:
    """The reader with this name, as in `csv` or `csv:separator=|`."""
    return registry().build(Reader, spec)  # type: ignore[type-abstract]


def detect_reader(source: Source) -> Reader:
    """The reader that claims the file's ending, or else the first that knows its content."""
    entries = registry().entries("reader")
    ending = PurePath(source.name).suffix.lower()
    kinds = {entry.name: cast("type[Reader]", entry.value) for entry in entries}
    claiming = [entry.name for entry in claimants(entries, ending)]
    if len(claiming) > 1:
        raise source.error(
            f"the readers {' and '.join(claiming)} all take {ending} files. Choose with --format."
        )
    if claiming:
        return named_reader(claiming[0])
    # The built-ins end with formats that take almost any text, so other plugins go first.
    for entry in sorted(entries, key=lambda entry: entry.package == "rankagg"):
        if kinds[entry.name].recognises is not Reader.recognises:
            reader = named_reader(entry.name)
            with blamed(reader):
                if reader.recognises(source):
                    return reader
    raise source.error(f"its format is unknown. Set --format to one of: {', '.join(kinds)}.")
