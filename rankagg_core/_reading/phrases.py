"""Users' text inside notes and errors."""

from collections.abc import Sequence

_MOST_LISTED = 8
_LONGEST_QUOTE = 60


def quoted(text: str) -> str:
    """The text in quotes, cut if it is long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 1]}…")


def listed(texts: Sequence[str]) -> str:
    """`'a', 'b' and 20 more`."""
    rest = len(texts) - _MOST_LISTED
    return ", ".join(map(quoted, texts[:_MOST_LISTED])) + (f" and {rest:,} more" * (rest > 0))
