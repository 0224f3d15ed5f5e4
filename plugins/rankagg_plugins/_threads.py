"""Two cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")

WORTH_A_THREAD = 2e6


def side_by_side(first: Callable[[], A], second: Callable[[], B], work: float) -> tuple[A, B]:
    """Run two independent tasks of about this much work each. `second` stays on this thread."""
    if work < WORTH_A_THREAD:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        beside, here = pool.submit(first), second()
        return beside.result(), here
