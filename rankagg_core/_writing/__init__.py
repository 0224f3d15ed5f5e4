"""Writes profiles and results, in the format that the file's ending names."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

from rankagg_core._errors import InputError
from rankagg_core._files import check_writable, write_atomically
from rankagg_core._profile import Profile
from rankagg_core._result import Result
from rankagg_core._writing.json import result_as_json
from rankagg_core._writing.preflib import PREFLIB_TYPES, profile_as_preflib
from rankagg_core._writing.table import profile_as_csv, result_as_csv
from rankagg_core._writing.text import profile_as_text, result_as_text

T = TypeVar("T")

_RESULT_FORMATS: Mapping[str, Callable[[Result], str]] = {
    ".json": result_as_json,
    ".csv": result_as_csv,
    ".txt": result_as_text,
}
_PROFILE_FORMATS: Mapping[str, Callable[[Profile, Path], str]] = {
    ".txt": profile_as_text,
    ".csv": profile_as_csv,
    **{f".{kind}": profile_as_preflib for kind in PREFLIB_TYPES},
}


def write(content: Profile | Result, path: str | os.PathLike[str]) -> None:
    """Write a file, all at once, in the format that its ending names.

    A result takes .json, .csv or .txt. A profile takes .txt, .csv, or PrefLib's .soc, .soi, .toc
    and .toi. What the format cannot hold, such as class weights, gives a warning.
    """
    target = Path(path)
    if isinstance(content, Result):
        write_atomically(target, _format(_RESULT_FORMATS, target, "result")(content))
    elif isinstance(content, Profile):
        write_atomically(target, _format(_PROFILE_FORMATS, target, "profile")(content, target))
        for loss in _losses(content, target):
            warnings.warn(loss, stacklevel=2)
    else:
        raise InputError(f"write takes a Profile or a Result, not {type(content).__name__}.")


def check_result_path(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `write` could not put a result in."""
    _format(_RESULT_FORMATS, Path(path), "result")
    check_writable(path)


def _format(formats: Mapping[str, T], path: Path, what: str) -> T:
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot write a {what} as {path}. End the name in {', '.join(formats)}.")
    return formats[path.suffix.lower()]


def _losses(profile: Profile, path: Path) -> Iterator[str]:
    if len(profile.class_names) > 1 and path.suffix.lower()[1:] in PREFLIB_TYPES:
        yield f"PrefLib has no classes, so {path} pools them. A .txt or .csv file keeps them."
    if (profile.weights != 1).any():
        yield f"{path} does not hold the class weights. Give them again when you read it."
    if not profile.is_complete:
        yield f"{path} has unranked items. Read it with --missing ignore to get this profile."
