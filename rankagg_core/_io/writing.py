"""Writes profiles and results, with the writer that the file's ending names."""

import os
from pathlib import Path
from typing import cast

from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.writer import Writer, writes
from rankagg_core._model.profile import Profile
from rankagg_core._model.result import Result
from rankagg_core._registry.entries import claimants
from rankagg_core._registry.registry import registry
from rankagg_core._support.errors import InputError, PluginError
from rankagg_core._support.files import check_writable, write_atomically


def write(content: Profile | Result, path: str | os.PathLike[str]) -> None:
    """Write a file, all at once, in the format that its ending names.

    A result takes .json, .csv, .txt, .md or .tex. A profile takes .txt, .csv, or PrefLib's .soc,
    .soi, .toc and .toi. What the format cannot hold, such as class weights, gives a warning.
    """
    if not isinstance(content, Result | Profile):
        raise InputError(f"write takes a Profile or a Result, not {type(content).__name__}.")
    target = Path(path)
    writer = _writer_for(target, "result" if isinstance(content, Result) else "profile")
    try:
        written = call_writer(writer, content, target.name)
    except InputError as error:
        raise InputError(f"Cannot write {target}: {error}") from None
    write_atomically(target, written)


def call_writer(writer: Writer, content: Profile | Result, name: str) -> bytes:
    """The bytes that a writer gives for a file of this name."""
    with blamed(writer):
        own = writer.for_file(name)
        written: object = (
            own.write_result(content) if isinstance(content, Result) else own.write_profile(content)
        )
        written = written.encode() if isinstance(written, str) else written
    if not isinstance(written, bytes):
        raise PluginError(f"{writer} must return text or bytes, not {type(written).__name__}.")
    return written


def check_result_path(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `write` could not put a result in."""
    _writer_for(Path(path), "result")
    check_writable(path)


def _writer_for(path: Path, what: str) -> Writer:
    kinds = {entry: cast("type[Writer]", entry.value) for entry in registry().entries("writer")}
    able = [entry for entry, kind in kinds.items() if writes(kind, what)]
    claiming = claimants(able, path.suffix.lower())
    if not claiming:
        endings = dict.fromkeys(ending for entry in able for ending in kinds[entry].extensions)
        raise InputError(
            f"Cannot write a {what} as {path}. End the name in {', '.join(endings)}."
            if endings
            else f"Cannot write {path}: every writer of a {what} is turned off."
        )
    if len(claiming) > 1:
        raise InputError(
            f"Cannot write {path}: the writers {' and '.join(e.name for e in claiming)} all take "
            f"{path.suffix} files. Turn one off: --disable-plugin {claiming[-1].plugin}."
        )
    return registry().build(Writer, claiming[0].name)
