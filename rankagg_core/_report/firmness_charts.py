"""The plot of how firm each rank is."""

from typing import TYPE_CHECKING

import numpy as np

from rankagg_core._model.firmness import Stability
from rankagg_core._model.result import Result
from rankagg_core._report.drawing import (
    BLUE,
    INK,
    ORANGE,
    PALE_BLUE,
    add_legend,
    lay_out_rows,
    new_figure,
    rows_height,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 30

# In rows: how far the range stands below the item's line, and the tallest bar above it.
_BELOW, _TALLEST = 0.3, 0.62
# Places that are taken, up to this part of the samples, may fall off the right edge.
_STRAYS = 0.01


def draw_places(result: Result) -> "Figure":
    """A row for each of the first items: its range below, and its places in the samples above."""
    names = result.order[:_MOST_ROWS]
    figure = new_figure(1.1 + 1.15 * rows_height(names))
    axes, rows, last = figure.subplots(), np.arange(len(names)), len(names)
    if result.stability:
        last = max(last, _draw_samples(axes, result.stability))
    if result.places:
        found = np.array([entry.found for entry in result.places[:_MOST_ROWS]])
        possible = np.array([entry.possible for entry in result.places[:_MOST_ROWS]])
        bands = [(found, BLUE, "the data allows this too")]
        if (found != possible).any():
            bands.insert(0, (possible, PALE_BLUE, "not ruled out"))
        for ends, colour, label in bands:
            left, right = ends[:, 0] - 0.45, ends[:, 1] + 0.45
            axes.hlines(rows + _BELOW, left, right, colour, linewidth=3, label=label)
        last = max(last, found.max())
    ranks = result.to_columns()["rank"][:_MOST_ROWS]
    axes.plot(ranks, rows + _BELOW, "o", color=INK, markersize=5, label="this ranking")
    axes.set_xlim(0.4, last + 0.6)
    axes.locator_params(axis="x", integer=True)
    part = f", for the first {_MOST_ROWS} of {len(result.order):,} items"
    lay_out_rows(axes, names, "place (1 is best)" + part * (len(result.order) > _MOST_ROWS))
    add_legend(figure)
    return figure


def _draw_samples(axes: "Axes", stability: Stability) -> int:
    """Draw a histogram for each item, and return the last place that needs to be seen."""
    from matplotlib.collections import PolyCollection

    entries, label = stability.items[:_MOST_ROWS], "other data could have given this"
    ends = np.array([entry.interval for entry in entries])
    last, boxes = int(ends.max()), []
    if not entries[0].frequencies:  # A saved result has only the intervals.
        left, right = ends[:, 0] - 0.45, ends[:, 1] + 0.45
        axes.hlines(range(len(entries)), left, right, ORANGE, linewidth=3, label=label)
        return last
    for row, entry in enumerate(entries):
        most, foot = max(times for _, times in entry.frequencies), row + _BELOW / 2
        for place, times in entry.frequencies:
            left, right, top = place - 0.45, place + 0.45, foot - _TALLEST * times / most
            boxes.append([(left, foot), (right, foot), (right, top), (left, top)])
            last = max(last, place * (times > _STRAYS * stability.samples))
    axes.add_collection(PolyCollection(boxes, facecolors=ORANGE, linewidths=0, label=label))
    return last
