"""PrefLib's current format."""

from collections import Counter
from pathlib import Path

from rankagg_core._errors import InputError
from rankagg_core._profile import Profile
from rankagg_core._reading.raw import tie_groups
from rankagg_core._wording import printable
from rankagg_core._writing.rows import require_plain, whole_counts

PREFLIB_TYPES = ("soc", "soi", "toc", "toi")
"""Strict or with ties, and complete or incomplete."""

_BLANK_FIELDS = (
    "TITLE",
    "DESCRIPTION",
    "MODIFICATION TYPE",
    "RELATES TO",
    "RELATED FILES",
    "PUBLICATION DATE",
    "MODIFICATION DATE",
)


def profile_as_preflib(profile: Profile, path: Path) -> str:
    """The header, then each distinct order after its count, commonest first."""
    require_plain(profile.items, path)
    orders: Counter[str] = Counter()
    for positions, count in zip(profile.positions, whole_counts(profile, path), strict=True):
        orders[",".join(map(_group, tie_groups(positions)))] += count
    header = {
        "FILE NAME": printable(path.name),
        "DATA TYPE": _checked_type(profile, path),
        **dict.fromkeys(_BLANK_FIELDS, ""),
        "NUMBER ALTERNATIVES": len(profile.items),
        "NUMBER VOTERS": orders.total(),
        "NUMBER UNIQUE ORDERS": len(orders),
        **{f"ALTERNATIVE NAME {i}": label for i, label in enumerate(profile.items, 1)},
    }
    lines = [f"# {key}: {value}\n" for key, value in header.items()]
    return "".join(lines + [f"{count}: {order}\n" for order, count in orders.most_common()])


def _group(items: list[int]) -> str:
    numbers = ",".join(str(item + 1) for item in items)
    return numbers if len(items) == 1 else f"{{{numbers}}}"


def _checked_type(profile: Profile, path: Path) -> str:
    kind = path.suffix.lower()[1:]
    fitting = f"{'t' if profile.has_ties else kind[0]}o{kind[2] if profile.is_complete else 'i'}"
    if kind != fitting:
        raise InputError(
            f"A .{kind} file cannot hold the ties or unranked items of these rankings. "
            f"Write {path.with_suffix(f'.{fitting}')}."
        )
    return kind
