"""Readings in which a row is one comparison, or a matrix counts the wins."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from rankagg_core import Reading
from rankagg_plugins.layouts._column import Column, named
from rankagg_plugins.layouts._rows import label_column, with_row_facts
from rankagg_plugins.layouts._view import BEHIND, CLOSE, SIGN, WORD, View, varied
from rankagg_plugins.layouts._words import is_question, names_a_place

_WON = re.compile(r"\b(winn(er|ing)|won|chosen|preferred|better|gewinner|sieger|gagnant|ganador)\b")
_LOST = re.compile(r"\b(loser|losing|lost|rejected|worse|verlierer|perdant|perdedor)\b")
_TIED = re.compile(r"\b(tied?|drawn?)\b")
_SCORED = re.compile("score|goal|point|pts")
_RESULT = re.compile(r"\b(results?|outcome|score|winner|ergebnis|resultat|resultado)\b")
_TIME_OR_SEASON = re.compile(r"([01]?\d|2[0-3]):[0-5]\d|\d{4} ?[-–] ?\d+")
_MOST_TRIED = 6
_HOSTED = 0.85
_Outcome = tuple[list[Column], float]
_SURE = 3 * SIGN + WORD


def readings(view: View) -> Iterator[Reading]:
    """Each two columns of items, with each column that could say who won."""
    given = view.given
    by_voter = given.voter and given.use and not (given.item or given.layout)
    if by_voter or not view.allows("pairs"):
        return
    yield from _matrix(view)
    for first, second in _sides(view):
        for reading in _with_outcomes(view, first, second):
            yield from with_row_facts(view, reading)


def _sides(view: View) -> list[tuple[Column, ...]]:
    given = view.given
    if given.item:
        sides = view.at(given.item)
        met = len(sides) == 2 and set(sides[0].labels) & set(sides[1].labels)
        return [tuple(sides)] if len(sides) == 2 and (given.layout or met) else []
    terse = [c for c in view.free if not (c.heading.question or is_question(c.name))]
    won, lost = ([c for c in terse if own.search(c.heading.words)] for own in (_WON, _LOST))
    if won and lost:
        return [tuple(min(own, key=partial(_unlike_a_name, view)) for own in (won, lost))]
    lists = [g for g in view.sharing if g[3:] or (g[2:] and all(c.is_distinct for c in g))]
    found = [sides for own in view.sharing if own not in lists for sides in combinations(own, 2)]
    # In a few rows, the two sides may have no item in common.
    text = [c for c in view.textual(None, "item") if not any(c in own for own in lists)]
    found += [s for s in combinations(text[:_MOST_TRIED], 2) if s not in found and _are_twins(*s)]
    if not found and given.layout:
        found = list(combinations((text if text[1:] else view.hinted(None, "item"))[:2], 2))
    found = [(a, b) for a, b in found if 5 * (a.codes == b.codes).sum(where=a.codes > 0) < a.filled]
    # Items come back on both sides, and the texts that they gave as answers do not.
    found = [(a, b) for a, b in found if set(a.labels) & set(b.labels)] or found
    found = [(a, b) for a, b in found if 2 * len({*a.labels, *b.labels}) < len(view.rows)] or found
    return list(([sides for sides in found if _are_sides(*sides)] or found)[:_MOST_TRIED])


def _unlike_a_name(view: View, column: Column) -> tuple[int, ...]:
    words, shared = column.heading.words.split(), any(column in own for own in view.sharing)
    worded = "name" not in words and len(words) > 1
    return not column.textual, not (shared or "name" in words), worded, -len(column.labels)


def _are_sides(first: Column, second: Column) -> bool:
    """Twins such as `home_team` and `away_team`, but not `pick 1` and `pick 2`."""
    return _are_twins(first, second) and not re.search(r"\d", first.name + second.name)


def _are_twins(first: Column, second: Column) -> bool:
    """Whether two names differ in just one word or letter, as `model_a` and `model_b` do."""
    a, b = (re.findall(r"\d+|[^\W\d]+", column.heading.words) for column in (first, second))
    if len(a) == len(b) == 1:
        a, b = (list(own[0]) if first.numeric else [own[0][:-1], own[0][-1]] for own in (a, b))
        if a[0] != b[0] and not first.numeric:
            return False
    return len(a) == len(b) > 1 and sum(x != y for x, y in zip(a, b, strict=True)) == 1


def _with_outcomes(view: View, first: Column, second: Column) -> Iterator[Reading]:
    given = view.given
    reading = view.reading(0, layout="pairs", item=[first, second])
    if _WON.search(first.heading.words) and _LOST.search(second.heading.words) and not given.use:
        tied = _TIED.search(first.heading.words)
        yield from _with_ties(view, reading, first) if tied else [varied(reading, _SURE)]
        return
    rest = view.at(given.use) or [c for c in view.free if c not in (first, second) and c.labels]
    rest = [c for c in rest if given.use or not _says_when(c)]
    spoken = [c for c in rest if c.textual and _says_who_won(view, first, second, c)]
    if given.use and (spoken or not any(c.numeric for c in rest)):
        yield varied(reading, _SURE)
        return
    placed = names_a_place(first.heading) and names_a_place(second.heading)
    if placed and not given.layout:
        return
    yield from (varied(reading, _SURE - WORD * c.is_constant, use=[c]) for c in spoken)
    shared, twins = bool(set(first.labels) & set(second.labels)), _are_twins(first, second)
    crowded = any(first in own and own[2:] for own in view.sharing)
    crowded = crowded and not (given.item or _are_sides(first, second))
    if spoken or not (shared or given.layout or twins) or crowded:
        return
    numbers = [c for c in view.numeric(None, "score", "rank") if c in rest and not c.is_serial]
    numeric = [(rest, SIGN)] if given.use else list(_numeric_outcomes(view, numbers, twins))
    for use, weight in numeric:
        yield from _with_values(view, varied(reading, weight, use=use), use)
    # An outcome that is not understood gets an error at its cell, and is never just set aside.
    unread = [c for c in rest if c.textual and _may_say_who_won(view, first, second, c)]
    if unread and not given.use:
        yield varied(reading, SIGN - BEHIND * bool(numeric), use=unread[:1])
    elif not given.use and (len({*first.labels, *second.labels}) > 2 or given.layout):
        doubt = f"nothing shows whether {named([first])} has the winners." * (not given.layout)
        yield varied(reading, SIGN - CLOSE - (BEHIND - 1) * bool(numeric), doubt)
        if not (given.item or given.layout):
            yield varied(reading, SIGN - BEHIND, doubt, item=[second, first])


def _with_ties(view: View, reading: Reading, winner: Column) -> Iterator[Reading]:
    """Under a heading such as `Winner/tie`, only the two sides' scores tell a tie from a win."""
    scores = [c for c in view.free if c.numeric and _SCORED.search(c.heading.words)]
    for own in pairwise(scores):
        if not (np.diff(view.numbers(list(own))) > 0).any():
            yield varied(reading, _SURE, use=list(own), values="scores")
            return
    doubt = f"nothing shows which rows of {named([winner])} are ties." * (not view.given.layout)
    yield varied(reading, _SURE, doubt)


def _says_when(column: Column) -> bool:
    """15:30 and 2019-20 look like score lines."""
    timed = sum(bool(_TIME_OR_SEASON.fullmatch(text)) for text in column.labels)
    return 2 * timed > len(column.labels) and not _RESULT.search(column.heading.words)


def _says_who_won(view: View, first: Column, second: Column, column: Column) -> bool:
    if column.hint in ("item", "voter") and not view.given.use:
        return False
    many = len(column.labels) > len(first.labels) + len(second.labels) + _MOST_TRIED
    if many and not re.match(r"(\w,? ?)?\d+ ?[-–:] ?\d", column.labels[0]):
        return False
    said = view.rows.outcomes(first.index, second.index, column.index)[column.codes > 0]
    unknown = column.codes[column.codes > 0][np.isnan(said)]  # It may be a word for a tie.
    one_word = len(set(unknown)) == 1 and {1, -1} <= set(said) and 2 * len(unknown) < len(said)
    # The country in which a match was played is mostly the home team.
    hosted = len(said) > _MOST_TRIED and abs(np.nan_to_num(said).mean()) > _HOSTED
    if hosted and not (view.given.use or _WON.search(column.heading.words)):
        return False
    known = np.isnan(said).mean() < 0.1 or one_word
    return bool(2 * len(said) > len(view.rows) and known and said.any())


def _may_say_who_won(view: View, first: Column, second: Column, column: Column) -> bool:
    if _RESULT.search(column.heading.words):
        return True
    said = view.rows.outcomes(first.index, second.index, column.index)[column.codes > 0]
    return bool(np.isnan(said).mean() <= 0.5 and min((said > 0).mean(), (said < 0).mean()) > 0.1)


def _numeric_outcomes(view: View, numbers: list[Column], paired: bool) -> Iterator[_Outcome]:
    """Three columns that mark the outcome, two with each side's score, or one small number."""
    marks = [c for c in numbers if set(c.values) <= {0, 1}]
    for k in range(len(marks) - 2):
        if (view.numbers(three := marks[k : k + 3]).sum(axis=1) == 1).all():
            yield sorted(three, key=lambda c: bool(re.search("tie|draw", c.heading.words))), _SURE
            return
    twins = [list(own) for own in combinations(numbers[: 2 * _MOST_TRIED], 2) if _are_twins(*own)]
    for own in twins[:_MOST_TRIED] or [numbers] * (len(numbers) == 2):
        scored = any(_SCORED.search(c.heading.words) for c in own)
        yield own, SIGN + SIGN * bool(twins) + WORD * scored
    for column in numbers[:_MOST_TRIED]:
        if column.values.max() <= 2 or (column.keys.max() < 3 and column.values.min() < 0):
            yield [column], SIGN + WORD * paired


def _with_values(view: View, reading: Reading, use: list[Column]) -> Iterator[Reading]:
    seen = set(use[0].values.tolist())
    scored = any(_SCORED.search(column.heading.words) for column in use)
    high = len(use) == 3 or scored or (len(use) == 1 and 0.5 in seen)
    for values in [view.given.values] if view.given.values else ["scores", "ranks"]:
        behind = high and values == "ranks" and not view.given.values
        yield varied(reading, -BEHIND * behind, values=values)


def _matrix(view: View) -> Iterator[Reading]:
    """A table whose rows and columns have the same names may count wins, or hold peers' marks."""
    given = view.given
    numbers = view.at(given.use) or [c for c in view.free if c.numeric or not c.labels]
    label = view.at(given.item)[0] if len(given.item) == 1 else label_column(view, "item", numbers)
    if not label or len(numbers) < 2 or len(given.item) > 1 or (given.values and not given.layout):
        return
    names = {text.casefold() for text in label.labels}
    columns = [c for c in numbers if c.name.casefold() in names]
    if columns[1:] and len(columns) == len(names) == len(view.table):
        doubt = "the rows and columns have the same names." * (not given.layout)
        yield view.reading(SIGN, doubt, layout="pairs", item=[label], use=columns)
