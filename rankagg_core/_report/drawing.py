"""The look that all plots share, and users' labels drawn as they were typed."""

import itertools
import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from rankagg_core._support.extras import require_modules
from rankagg_core._support.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Blue and orange stay apart under every common colour blindness; shapes carry the meaning too.
BLUE, ORANGE, INK, GREY, FAINT = "#1b5e9e", "#c8600f", "#1d2733", "#66717e", "#dde2e8"
PALE_BLUE = "#bcd4ea"
WIDTH = 9.0
LABEL_COLUMNS = 32

_FONT = "DejaVu Sans"
_FONT_SIZE = 9
_LINE_INCHES = 0.16
_ROW_PADDING_INCHES = 0.1


def new_figure(height: float) -> "Figure":
    """A figure that pyplot does not know of, so nothing has to close it."""
    require_modules("matplotlib")
    from matplotlib.figure import Figure

    return Figure(figsize=(WIDTH, height), layout="constrained")


def rows_height(labels: Sequence[str]) -> float:
    """The inches that rows with these labels need."""
    lines = max((fitted(label).count("\n") + 1 for label in labels), default=1)
    return max(len(labels), 2) * (lines * _LINE_INCHES + _ROW_PADDING_INCHES)


def lay_out_rows(axes: "Axes", labels: Sequence[str], measure: str) -> None:
    """Give the axes a labelled row at each of y = 0, 1, …, from the top down."""
    label_ticks(axes.yaxis, [fitted(label) for label in labels])
    axes.set_ylim(max(len(labels), 1) - 0.4, -0.6)
    axes.set_xlabel(measure, color=GREY, fontsize=_FONT_SIZE)
    axes.grid(axis="x", color=FAINT, linewidth=0.6)
    axes.set_axisbelow(True)
    strip_frame(axes)


def strip_frame(axes: "Axes") -> None:
    """Leave the labels, without the box and tick marks."""
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=_FONT_SIZE, labelcolor=INK)


def add_legend(figure: "Figure") -> None:
    """Put the key to the labelled marks above the plot."""
    figure.legend(loc="outside upper right", ncols=4, frameon=False, fontsize=_FONT_SIZE)


def label_ticks(axis: "Axis", labels: Sequence[str], rotation: float = 0) -> None:
    """Put users' text at 0, 1, …, never read as mathematics and in fonts that have its letters."""
    axis.set_ticks(
        range(len(labels)),
        labels,
        rotation=rotation,
        parse_math=False,
        usetex=False,
        fontfamily=_fonts_for(labels),
    )


def fitted(label: str, columns: int = LABEL_COLUMNS, lines: int = 4) -> str:
    """Wrap a label. One too long even for that loses its middle, as ends tell labels apart."""
    rest = printable(label)
    wrapped: list[str] = []
    while len(wrapped) < lines - 1 and (cut := _fitting(rest, columns)) < len(rest):
        joint = max(rest.rfind(mark, cut // 2, cut) for mark in " -_/")
        cut = joint + 1 or cut
        wrapped.append(rest[:cut].rstrip())
        rest = rest[cut:]
    if _fitting(rest, columns) < len(rest):
        half = (columns - 1) // 2
        rest = f"{rest[: _fitting(rest, half)]}…{rest[-_fitting(rest[::-1], half) :]}"
    return "\n".join([*wrapped, rest])


def _fitting(text: str, columns: int) -> int:
    """How many leading characters fit, where an East Asian one takes two columns."""
    widths = (1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
    return sum(total <= columns for total in itertools.accumulate(widths))


def _fonts_for(labels: Iterable[str]) -> list[str]:
    """matplotlib's own font, then installed ones for the characters that it lacks."""
    from matplotlib.font_manager import FontProperties, findfont, fontManager

    families = [_FONT]
    lacking = {ord(letter) for label in labels for letter in label if not letter.isascii()}
    lacking -= _characters(findfont(FontProperties(family=[_FONT])))
    for font in sorted(fontManager.ttflist, key=lambda font: font.name):
        if not lacking:
            break
        # Last Resort claims every character, and draws a box for each.
        if "Last Resort" not in font.name and (found := lacking & _characters(font.fname)):
            families.append(font.name)
            lacking -= found
    return [*families, "sans-serif"]


@cache
def _characters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        # matplotlib's list of fonts is a cache, and can name files that are gone.
        return frozenset()


def place_text(position: float) -> str:
    """A position as pages and plots print it."""
    return "–" if math.isnan(position) else f"{position:.1f}"
