"""What headers and labels say about which end is the better one."""

import re
from collections.abc import Iterable

_GOOD = r"best|good|great|excellent|top|most|highest|favou?rite"
_BAD = r"worst|bad|poor|terrible|bottom|least|lowest"
_GRADE = rf"(?:(?:the|your|my|very) )?(?:(?P<good>{_GOOD})|{_BAD})\b"
_ANCHOR = re.compile(
    rf"(?<![\d.,])(\d{{1,9}}) ?(?:[-–=:(]|is|being|for|as|means) ?{_GRADE}", re.IGNORECASE
)
_LOWER = re.compile(r"↓|lower is better|(penalty|demerit|fault)[ _](points|score)", re.IGNORECASE)


def grade(text: str) -> int:
    """1 for text that starts as `Best` or `Good` do, −1 for `Worst` or `Poor`, and else 0."""
    match = re.match(_GRADE, text, re.IGNORECASE)
    return 0 if not match else 1 if match["good"] else -1


def worth(heading: str) -> int:
    """How good a place the heading names, as `3 points` or `Worst` do. Higher is better."""
    points = re.match(r"(\d{1,9}) ?(points?|pts?|stars?)\b", heading, re.IGNORECASE)
    return int(points[1]) if points else grade(heading)


def is_lower_better(heading: str) -> bool:
    """Whether a heading marks its scores as better when low."""
    return bool(_LOWER.search(heading))


def stated_values(texts: Iterable[str], low: float, high: float) -> dict[str, str]:
    """`ranks`, `scores` or both, each with words such as `3 = best` that speak for it.

    Only the ends of the scale, `low` and `high`, tell: 2 is Good on scales of both kinds.
    """
    return {
        "ranks" if (int(match[1]) <= low) == bool(match["good"]) else "scores": match[0]
        for text in texts
        for match in _ANCHOR.finditer(text)
        if not low < int(match[1]) < high
    }
