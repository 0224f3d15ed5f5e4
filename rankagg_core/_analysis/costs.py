"""Comparisons of costs that the rounding of sums does not upset."""

from typing import Any

_ROUNDING = 1e-10


def below(cost: Any, other: Any) -> Any:
    """Whether `cost` is truly less than `other`, for numbers or arrays of them."""
    return cost < other * (1 - _ROUNDING)


def shortfall(best: float, cost: float) -> float:
    """The share of `cost` that `best` avoids, as in a gap: 0 if `cost` is as good."""
    return (cost - best) / cost if below(best, cost) else 0.0
