"""What the profile writers share."""

import re
from collections.abc import Iterable
from pathlib import Path

from rankagg_core._errors import InputError
from rankagg_core._profile import Profile
from rankagg_core._reading.phrases import quoted

_UNSAFE = re.compile("[\x00-\x1f\x85\u2028\u2029\ud800-\udfff\ufeff]")


def whole_counts(profile: Profile, path: Path) -> list[int]:
    """The counts, for a format that has no fractions."""
    if (profile.counts % 1).any():
        raise InputError(f"{path} cannot hold counts that aren't whole. Write a .csv file.")
    return [int(count) for count in profile.counts]


def is_plain(label: str) -> bool:
    """Whether a label survives on a line of text, which readers trim."""
    return bool(label) and label == label.strip() and not _UNSAFE.search(label)


def require_plain(labels: Iterable[str], path: Path) -> None:
    """Refuse labels that would read back changed."""
    for label in labels:
        if not is_plain(label):
            raise InputError(
                f"{path} cannot hold the outer spaces or control characters of {quoted(label)}. "
                "Write a .txt file."
            )
