"""A condition that the answer must meet."""

import json
import re
from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np

from rankagg_core._model.ranking import Ranking
from rankagg_core._support.errors import InputError
from rankagg_core._support.labels import LabelIndex
from rankagg_core._support.wording import counted, quoted

_QUOTED = r'"(?:[^"\\]|\\.)*+"|“[^”]*+”'
_BETTER = r">|≻|\s->"
_PLACES = re.compile(r"(?is)(.*\S)\s+in\s+(\d{1,9})(?:\s*(?:\.{2,3}|[-–…]|to)\s*(\d{1,9}))?")
_QUOTA = re.compile(r"(?is)(at\s+least|at\s+most|exactly)\s+(\d{1,9})\s+of\s+(.*)")
_FORMS = (
    "Write it as: a > b > c, or a in 1..3, or at least 2 of a, b, c in 1..5. "
    'Put "quotes" around a label with a comma or a >.'
)


@attrs.frozen(kw_only=True)
class Requirement:
    """Items that must come in a given order, or of which a number must stand in given places.

    >>> quota = Requirement.parse("at least 1 of c, a in 1..2", ["a", "b", "c"])
    >>> quota.items, quota.places, quota.least, quota.most
    ((2, 0), (1, 2), 1, 2)
    """

    text: str
    items: tuple[int, ...]
    places: tuple[int, int] | None = None
    """The first and the last place, from 1. If None, the items must come in the order given."""
    least: int = 0
    most: int = 0
    """How many of the items stand in those places."""

    @classmethod
    def parse(cls, text: str, labels: Sequence[str]) -> Self:
        """Read a requirement on the items with these labels."""
        if not isinstance(text, str):
            raise InputError(f"A requirement is text, not {text!r}. {_FORMS}")
        text = text.strip()
        where = f"In the requirement {quoted(text)}"
        if len(chain := _split(text, _BETTER)) > 1:
            return cls(text=text, items=_numbers(chain, labels, where))
        if not (placed := _PLACES.fullmatch(text)):
            raise InputError(f"{quoted(text)} is no requirement. {_FORMS}")
        first, last = int(placed[2]), int(placed[3] or placed[2])
        if not 1 <= first <= min(last, len(labels)):
            raise InputError(
                f"{where}: places run from 1 to {len(labels):,}, and the best comes first, "
                "as in 1..3."
            )
        places = first, min(last, len(labels))
        if not (quota := _QUOTA.fullmatch(placed[1])):
            items = _numbers([placed[1]], labels, where)
            return cls(text=text, items=items, places=places, least=1, most=1)
        items, number = _numbers(_split(quota[3], ","), labels, where), int(quota[2])
        word = quota[1].lower().split()[-1]
        if word != "most" and number > len(items):
            raise InputError(
                f"{where}: it names only {counted(len(items), 'item')}. Ask for fewer."
            )
        least = 0 if word == "most" else number
        most = len(items) if word == "least" else min(number, len(items))
        return cls(text=text, items=items, places=places, least=least, most=most)

    def met_by(self, ranking: Ranking) -> bool:
        """Whether it holds, however the ranking's ties are broken."""
        own = ranking.positions[list(self.items)]
        if self.places is None:
            return bool((np.diff(own) > 0).all())
        groups, members = np.unique(own, return_counts=True)
        ordered = np.sort(ranking.positions)
        above, through = (np.searchsorted(ordered, groups, side) for side in ("left", "right"))
        inside = np.maximum(
            np.minimum(through, self.places[1]) - np.maximum(above, self.places[0] - 1), 0
        )
        fewest = np.maximum(members - (through - above - inside), 0).sum()
        return bool(self.least <= fewest and np.minimum(members, inside).sum() <= self.most)


def _split(text: str, separator: str) -> list[str]:
    """Cut at each separator that is outside quotes."""
    parts, start = [], 0
    for match in re.finditer(rf"(?<![^\s,>≻])(?:{_QUOTED})|(?P<cut>{separator})", text):
        if match["cut"]:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _numbers(typed: Sequence[str], labels: Sequence[str], where: str) -> tuple[int, ...]:
    index, numbers = LabelIndex(labels, "item"), dict[int, None]()
    for label in (_unquoted(part.strip(), where) for part in typed):
        if index.get(label) is None and (not label or re.search(r'[,<="]|\sin\s+\d', label)):
            raise InputError(f"{where}: there is no item {quoted(label)}. {_FORMS}")
        if (number := index.find(label, where)) in numbers:
            raise InputError(f"{where}: {quoted(label)} is there twice. Keep one.")
        numbers[number] = None
    return tuple(numbers)


def _unquoted(label: str, where: str) -> str:
    if not re.fullmatch(_QUOTED, label):
        return label
    try:
        return label[1:-1] if label.startswith("“") else str(json.loads(label, strict=False))
    except ValueError:
        raise InputError(rf"{where}: inside quotes, write a backslash as \\.") from None
