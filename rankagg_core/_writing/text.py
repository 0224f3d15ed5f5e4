"""The text format: `class: a > b = c`."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from rankagg_core._errors import InputError
from rankagg_core._profile import POOLED, Profile
from rankagg_core._reading.limits import check_cells
from rankagg_core._reading.raw import tie_groups
from rankagg_core._result import Result
from rankagg_core._wording import number, printable
from rankagg_core._writing.rows import is_plain, whole_counts

_HAS_MEANING = re.compile(r'[<>=≻:#"“”,;|]|^[\[{]')
_NEEDS_ESCAPE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff]")


def result_as_text(result: Result) -> str:
    """The ranking on one line, under a comment with its cost."""
    proof = f"worst cost {number(result.objective)}, lower bound {number(result.lower_bound)}"
    return f"# {printable(result.distance)}: {proof}\n{_line(result.ranking)}\n"


def profile_as_text(profile: Profile, path: Path) -> str:
    """A line for each ranking, as often as it was cast."""
    counts = whole_counts(profile, path)
    check_cells(str(path), sum(counts), len(profile.items))
    if np.isnan(profile.positions).all(axis=0).any():
        raise InputError(f"{path} cannot hold items that nobody ranks. Write a .csv file.")
    named = profile.class_names != (POOLED,)
    lines = []
    for k, positions, count in zip(profile.row_classes, profile.positions, counts, strict=True):
        line = _line([profile.items[i] for i in group] for group in tie_groups(positions))
        lines.append(f"{f'{_label(profile.class_names[k])}: ' * named}{line}\n" * count)
    return "".join(lines)


def _line(groups: Iterable[list[str]]) -> str:
    ranking = list(groups)
    if len(ranking) == len(ranking[0]) == 1:
        # On its own, a bare word could be a title, or a line of a list.
        return _quoted(ranking[0][0])
    return " > ".join(" = ".join(map(_label, group)) for group in ranking)


def _label(label: str) -> str:
    return label if is_plain(label) and not _HAS_MEANING.search(label) else _quoted(label)


def _quoted(label: str) -> str:
    return json.dumps(label, ensure_ascii=bool(_NEEDS_ESCAPE.search(label)))
