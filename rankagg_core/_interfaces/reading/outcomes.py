"""Who won a comparison, from the words in a cell."""

import re
from collections.abc import Sequence

import numpy as np

from rankagg_core._interfaces.reading.grid import Grid
from rankagg_core._interfaces.reading.words import words_of
from rankagg_core._model.ranking import Floats
from rankagg_core._support.labels import fold

_SIDES = {
    1.0: re.compile(r"((model|player|team|item) )?a|left(vote)?|first|h|home|white|w|win|won"),
    -1.0: re.compile(r"((model|player|team|item) )?b|right(vote)?|second|away|black|l|loss|lost"),
    0.0: re.compile(
        r"(tie|both|neither)\b.*|tied?|tievote|both ?(bad|good).*|draw|equal|same|[dtx]"
        r"|unentschieden|remis|(match )?nul|egalite|empate|pareggio|gelijk(spel)?|ничья|平局"
    ),
}
# As in `2-1`, `L 3-0` and `2-1 (aet)`. A remark with numbers may hold the real outcome.
_SCORE_LINE = re.compile(
    r"(?:([WLDT]),? ?)?(\d{1,4}(?:\.\d+)?) ?[-–:] ?(\d{1,4}(?:\.\d+)?)(?: ?\([^\d()]+\)| OT)?"
)
_SIGNS = {">": 1.0, "<": -1.0, "=": 0.0, "1/2-1/2": 0.0, "½-½": 0.0}


def outcomes(grid: Grid, sides: Sequence[int], names: Sequence[str], column: int) -> Floats:
    """1 where the item in the first of `sides` won, −1 where the second did, 0 or NaN.

    A cell has the winner, its column's name, a side such as `left`, a tie, or a score line.
    """
    cells, first, second = map(grid.column, (column, *sides))
    items = {
        text: code for code, text in enumerate(map(fold, [*first.names, *second.names])) if text
    }
    # Among the items A, B and C, the outcome A is an item and no side.
    said = np.array([np.nan if fold(text) in items else _said(text, names) for text in cells.names])
    if {"h", "a"} <= set(map(str.lower, cells.names)):  # Home, draw and away.
        said[[text.lower() == "a" for text in cells.names]] = -1
    won, one, other = (
        np.array([items.get(fold(text), blank) for text in own.names])[own.codes]
        for blank, own in ((-1, cells), (-2, first), (-2, second))
    )
    return np.select([won == one, won == other], [1.0, -1.0], said[cells.codes])


def _said(text: str, names: Sequence[str]) -> float:
    words = words_of(text)
    for name, outcome in zip(names, (1.0, -1.0), strict=True):
        if words and words == words_of(name):
            return outcome
    if text in _SIGNS:
        return _SIGNS[text]
    if line := _SCORE_LINE.fullmatch(text):
        if not line[1]:
            return float(np.sign(float(line[2]) - float(line[3])))
        words = line[1].lower()  # After a letter, the winner's score may come first.
    return next((outcome for outcome, side in _SIDES.items() if side.fullmatch(words)), np.nan)
