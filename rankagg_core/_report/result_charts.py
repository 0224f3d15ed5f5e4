"""The plots of one result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rankagg_core._analysis.alternatives import Alone, Pooled
from rankagg_core._analysis.answer import Answer
from rankagg_core._analysis.positions import Positions
from rankagg_core._analysis.trade_off import Point
from rankagg_core._model.ranking import Floats, Ints
from rankagg_core._report.drawing import (
    BLUE,
    FAINT,
    GREY,
    INK,
    LABEL_COLUMNS,
    ORANGE,
    add_legend,
    fitted,
    label_ticks,
    lay_out_rows,
    new_figure,
    place_text,
    rows_height,
    strip_frame,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CLASSES = 50
"""With more classes than this, a plot shows the worst off."""

_MOST_NAMED_ITEMS = 50
_MOST_LEVEL_HEADINGS = 6
_MOST_COLUMNS_WITH_FIGURES = 16
_COLUMNS_ACROSS = 72
_MOST_CIRCLES = 150


def shown_classes(answer: Answer) -> Ints:
    """The classes that get a row or a column, worst off first."""
    return answer.worst_off[:MOST_CLASSES]


def draw_class_costs(answer: Answer, consensus: Pooled, alone: Mapping[int, Alone]) -> "Figure":
    """A row for each class, with its three costs."""
    classes = shown_classes(answer)
    names = [answer.profile.class_names[k] for k in classes]
    figure = new_figure(1.0 + rows_height(names))
    axes, rows = figure.subplots(), np.arange(len(classes))
    ours, theirs = answer.costs[classes], consensus.costs[classes]
    least = [alone[k].cost for k in classes]
    axes.hlines(rows, least, np.maximum(ours, theirs), color=FAINT, linewidth=3)
    axes.plot(ours, rows, "o", color=BLUE, markersize=7, zorder=4, label="this ranking")
    label = "pooled consensus" + _caveat(consensus.proven)
    axes.plot(theirs, rows, "D", color=ORANGE, markersize=8, fillstyle="none", label=label)
    label = "best alone" + _caveat(all(alone[k].proven for k in classes))
    axes.plot(least, rows, "|", color=INK, markersize=13, markeredgewidth=1.5, label=label)
    if answer.burdens.name == "cost":
        axes.axvline(ours.max(), color=BLUE, linestyle=":", linewidth=1, label="worst cost")
    top = max(ours.max(), theirs.max()) or 1.0
    axes.set_xlim(-0.02 * top, 1.04 * top)
    lay_out_rows(axes, names, f"cost (lower is better){_selection(answer)}")
    add_legend(figure)
    return figure


def draw_trade_off(answer: Answer, points: Sequence[Point]) -> "Figure":
    """The worst cost against the mean, for the answers of `blend` and for this one."""
    figure = new_figure(3.6)
    axes = figure.subplots()
    means, worst = [point.mean for point in points], [point.worst for point in points]
    label = "answers of blend:mean=M" + _caveat(all(point.proven for point in points))
    axes.plot(means, worst, "o-", color=GREY, markersize=5, linewidth=1, label=label)
    own = answer.costs.mean(), answer.costs.max()
    axes.plot(*own, "o", color=BLUE, markersize=13, mew=2.5, fillstyle="none", label="this ranking")
    axes.margins(0.12)
    axes.autoscale_view()
    for point in _apart(points, np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim())):
        place, text = (point.mean, point.worst), f"M = {point.dial:g}"
        axes.annotate(text, place, (9, 7), textcoords="offset points", color=GREY, fontsize=8)
    axes.set_xlabel("mean cost, each class counted once (lower is better)", color=GREY, fontsize=9)
    axes.set_ylabel("worst cost", color=GREY, fontsize=9)
    axes.ticklabel_format(useOffset=False)
    axes.grid(color=FAINT, linewidth=0.6)
    strip_frame(axes)
    add_legend(figure)
    return figure


def _apart(points: Sequence[Point], width: float, height: float) -> Iterator[Point]:
    """The points whose labels have room."""
    last = None
    for point in points:
        if (
            not last
            or last.mean - point.mean > 0.09 * width
            or point.worst - last.worst > 0.06 * height
        ):
            yield (last := point)


def draw_positions(positions: Positions) -> "Figure":
    """A map of items against classes, coloured by how far the class would move the item."""
    answer = positions.answer
    classes, order = shown_classes(answer), answer.ranking.order
    table = positions.of_classes(classes)[:, order]
    shifts = answer.ranking.positions[order] - table
    down = [answer.profile.class_names[k] for k in classes]
    across = [answer.profile.items[i] for i in order]
    named = len(order) <= _MOST_NAMED_ITEMS
    if named and len(order) >= len(classes):
        table, shifts, down, across = table.T, shifts.T, across, down
    level = len(across) <= _MOST_LEVEL_HEADINGS or not named
    figure = new_figure((1.5 if level else 2.6) + rows_height(down))
    axes = figure.subplots()
    reach = _paint(figure, axes, shifts, _selection(answer))
    label_ticks(axes.yaxis, [fitted(label) for label in down])
    if named:
        _head_columns(axes, across, level)
    else:
        ticks = np.unique(np.linspace(0, len(order), 5).round().clip(1).astype(int))
        axes.set_xticks(ticks - 1, [f"{tick:,}" for tick in ticks])
        axes.set_xlabel("items, by their place in this ranking", color=GREY, fontsize=9)
    if len(across) <= _MOST_COLUMNS_WITH_FIGURES:
        _write_cells(axes, table, np.abs(shifts) > 0.7 * reach)
    strip_frame(axes)
    return figure


def draw_contested(positions: Positions) -> "Figure":
    """A row for each contested item, with a circle where each side puts it."""
    answer, items = positions.answer, positions.contested
    names = [answer.profile.items[i] for i in items]
    figure = new_figure(1.0 + rows_height(names))
    axes, rows = figure.subplots(), np.arange(len(items))
    places = [positions.of_item(item).places for item in items]
    n = len(answer.ranking)
    axes.hlines(
        rows, list(map(np.min, places)), list(map(np.max, places)), color=FAINT, linewidth=3
    )
    across, down, shares = np.reshape(list(_circles(positions)), (-1, 3)).T
    label = "classes, by average position" if len(answer.costs) > 1 else "input rankings"
    areas = 6 + 160 * shares / shares.max(initial=0)
    axes.scatter(across, down, areas, ORANGE, alpha=0.55, linewidths=0, zorder=2, label=label)
    own = answer.ranking.positions[items]
    axes.plot(own, rows, "o", color=BLUE, markersize=6, label="this ranking")
    axes.set_xlim(1 - 0.03 * n, 1.03 * n)
    axes.locator_params(axis="x", integer=True)
    lay_out_rows(axes, names, "position (1 is best)")
    add_legend(figure)
    return figure


def _circles(positions: Positions) -> Iterator[tuple[float, int, float]]:
    """The position, row and share of each circle. Sides too close to tell apart make one."""
    width = len(positions.answer.ranking) / _MOST_CIRCLES
    for row, item in enumerate(positions.contested):
        *_, places, say = positions.of_item(item)
        bins = np.round(places / width)
        for each in np.unique(bins):
            yield places[bins == each].mean(), row, say[bins == each].sum() / say.sum()


def _caveat(proven: bool) -> str:
    return "" if proven else " (best found)"


def _selection(answer: Answer) -> str:
    total = len(answer.result.classes)
    return f", for the {MOST_CLASSES} worst off of {total:,} classes" * (total > MOST_CLASSES)


def _paint(figure: "Figure", axes: "Axes", shifts: Floats, remark: str) -> float:
    """Colour the cells, and return the shift that gets the strongest colour."""
    from matplotlib.colors import LinearSegmentedColormap

    reach = max(1.0, float(np.nan_to_num(np.abs(shifts)).max()))
    colours = LinearSegmentedColormap.from_list("shift", [ORANGE, "#fafafa", BLUE])
    image = axes.imshow(
        shifts,
        cmap=colours.with_extremes(bad="#b4bac1"),
        vmin=-reach,
        vmax=reach,
        aspect="auto",
        interpolation="none",
    )
    key = figure.colorbar(image, location="bottom", shrink=0.6, aspect=35, fraction=0.2, pad=0.02)
    meaning = f"places that the class would move the item down (−) or up (+){remark}"
    key.set_label(meaning, color=GREY, fontsize=9)
    strip_frame(key.ax)
    return reach


def _head_columns(axes: "Axes", labels: Sequence[str], level: bool) -> None:
    axes.xaxis.tick_top()
    if level:
        columns = min(LABEL_COLUMNS, _COLUMNS_ACROSS // len(labels))
        label_ticks(axes.xaxis, [fitted(label, columns) for label in labels])
    else:
        lines = 2 if len(labels) <= _MOST_COLUMNS_WITH_FIGURES else 1
        label_ticks(axes.xaxis, [fitted(label, 22, lines) for label in labels], rotation=90)


def _write_cells(axes: "Axes", table: Floats, dark: NDArray[np.bool_]) -> None:
    for (row, column), place in np.ndenumerate(table):
        axes.text(
            column,
            row,
            place_text(place),
            color="white" if dark[row, column] else INK,
            fontsize=8,
            ha="center",
            va="center",
            in_layout=False,
        )
