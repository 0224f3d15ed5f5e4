"""Class multipliers α, which are never negative and add up to 1."""

import numpy as np

from rankagg_plugins._arrays import Floats
from rankagg_plugins._kernel import kernel


@kernel
def water_level(heights: Floats, widths: Floats) -> float:
    """The level at which `Σ width × max(height − level, 0)` is 1, over C heights and widths.

    With `heights = α / widths + costs`, those terms are α after a projected step along the costs.
    """
    level, above = -np.inf, -1
    for _ in range(len(heights) + 1):
        volume, width, count = 0.0, 0.0, 0
        for k in range(len(heights)):
            if heights[k] > level:
                volume += widths[k] * heights[k]
                width += widths[k]
                count += 1
        if count in (above, 0):
            break
        level, above = (volume - 1) / width, count
    return level
