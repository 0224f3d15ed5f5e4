"""Reads files into a profile."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.reading.collector import Collector, collected
from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._interfaces.reading.raw import Names, RawRankings
from rankagg_core._interfaces.reading.source import Source, encoding_notes, load
from rankagg_core._io.assembly import assemble
from rankagg_core._io.formats import detect_reader, named_reader
from rankagg_core._io.options import ReadOptions
from rankagg_core._model.profile import Profile
from rankagg_core._support.errors import InputError

Paths: TypeAlias = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def read(
    *paths: Paths,
    classes: str | None = None,
    groups: Mapping[str, Iterable[object]] | None = None,
    layout: str | None = None,
    values: str | None = None,
    missing: str = "bottom",
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_columns: Iterable[str] = (),
    unranked: Iterable[str] = (),
    repeats: str = "error",
) -> Profile:
    """Read one or more files, in any format that a reader knows. `-` is standard input.

    The options are those of the command line, and what is None is taken from the file:

    - `classes`: `each` ranking, each `file`, `pooled`, or `column:NAME`.
    - `groups`: class name to its voters, in place of `classes`.
    - `layout`: a table row is one of the `voters`, `items` or `orders`, or a judgement (`long`).
    - `values`: `ranks` (1 is best) or `scores` (higher is better).
    - `missing`: put unranked items at the `bottom`, `ignore` them, `drop` them, or `error`.
    - `skip_columns`: table columns, or survey questions, to leave out.

    The profile's `notes` say how the files were read.
    """
    options = ReadOptions(
        classes=classes,
        groups=groups,
        layout=layout,
        values=values,
        missing=missing,
        format=format,
        encoding=encoding,
        sheet=sheet,
        skip_columns=skip_columns,
        unranked=unranked,
        repeats=repeats,
    )
    found, notes = _parse_files(paths, options)
    return assemble([interpret(part, options) for part in found], options, notes)


def read_split(paths: Paths, column: str, **options: Any) -> dict[str, Profile]:
    """Read a profile for each value of a table column. Each has only its own items."""
    from rankagg_core._io.table.layout import split_grid

    chosen = ReadOptions(**options)
    found, notes = _parse_files([paths], chosen)
    pieces: list[tuple[str, RawRankings]] = []
    for part in found:
        if not isinstance(part, Grid):
            raise InputError(f"{part.name} is not a table, so it has no column {column!r}.")
        pieces += split_grid(part, column, chosen)
    values = Names.of(value for value, _ in pieces).unified()
    parts: dict[str, list[RawRankings]] = {value: [] for value in values.names}
    for value, (_, piece) in zip(values.texts(), pieces, strict=True):
        parts[value].append(piece)
    return {value: assemble(own, chosen, notes) for value, own in parts.items()}


def parse(source: Source, format: str | None) -> tuple[list[RawRankings | Grid], list[str]]:
    """Run the file's reader, and return what it found and the notes."""
    reader = detect_reader(source) if format is None else named_reader(format)
    found = Collector(source.name)
    with blamed(reader):
        reader.read(source, found)
    parts, notes = collected(found)
    if not parts:
        raise source.error(f"read as {reader}, it has no rankings. Add one, or set --format.")
    return parts, [*encoding_notes(source), *notes]


def interpret(part: RawRankings | Grid, options: ReadOptions) -> RawRankings:
    """Turn a table into rankings. For orders, refuse the options that only a table can honour."""
    if isinstance(part, Grid):
        from rankagg_core._io.table.layout import read_grid

        return read_grid(part, options)
    if options.class_column or options.skip_columns:
        raise InputError(
            f"{part.name} holds orders and has no columns. Leave out the option that names one. "
            'A class goes before a colon in text, and under the key "class" in JSON.'
        )
    return part


def _parse_files(
    given: Iterable[Paths], options: ReadOptions
) -> tuple[list[RawRankings | Grid], list[str]]:
    parts, notes = [], []
    for path in _flattened(given):
        own_parts, own_notes = parse(load(path, options.encoding, options.sheet), options.format)
        parts += own_parts
        notes += own_notes
    if not any(isinstance(part, Grid) for part in parts) and (
        options.layout not in (None, "orders") or options.values
    ):
        notes.append("--layout and --values are for tables. These are orders, best first.")
    return parts, notes


def _flattened(given: Iterable[Paths]) -> list[str | os.PathLike[str]]:
    paths: list[Any] = [
        path
        for entry in given
        for path in (entry if isinstance(entry, list | tuple | Iterator) else [entry])
    ]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(
            "read takes the paths of one or more files. For data in memory, use "
            "Profile.from_orders, Profile.from_ranks or Profile.from_scores."
        )
    seen = set()
    for path in paths:
        if (real := os.path.realpath(path)) in seen:
            raise InputError(f"{path} is given twice, and would count twice. Give it once.")
        seen.add(real)
    return paths
