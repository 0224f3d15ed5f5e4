"""Whether numbers are ranks or scores, and in which rankings the low ones are the better."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from rankagg_core import Heading, Reading
from rankagg_plugins._arrays import Floats
from rankagg_plugins.layouts import _words as words
from rankagg_plugins.layouts._column import Column, named
from rankagg_plugins.layouts._numbers import (
    agreement,
    look_like_ranks,
    stands_apart,
    starts_at_zero,
)
from rankagg_plugins.layouts._view import BEHIND, CLOSE, View, noted, varied

_RANKINGS_COMPARED = 300
_TEXTS_LOOKED_AT = 100
_LABELLED = re.compile(r"\d (\(|[-–=] )[^\W\d]")
# With no word to go by, a ranking needs a scale of its own, and a correlation with the others that
# is two standard errors below 0, within these limits.
_CONTRARY = (-0.6, -0.3)


@attrs.frozen(eq=False)
class Numbers:
    """The values under one reading."""

    values: Floats
    """Rankings × items, or a sample of the rankings."""
    columns: Sequence[Column]
    names: Sequence[str] = ()
    """What each ranking is called: its column or its voter."""
    from_zero: bool = False
    """Whether something else in the table shows that a rank of 0 is the best."""
    overall: Sequence[Floats] = ()
    """The table's own verdicts on the items, such as an overall rank, with the best highest."""


def with_values(view: View, reading: Reading, numbers: Numbers) -> Iterator[Reading]:
    """The reading with each meaning that its numbers may have."""
    said = [view.given.values] if view.given.values else []
    meanings, doubt = (set(said), "") if said else _meanings(view, numbers)
    likelier = 1 if said or look_like_ranks(numbers.values) else -1
    for meaning in said or ["ranks", "scores"][::likelier]:
        own = varied(reading, -BEHIND * (meaning not in meanings), doubt, values=meaning)
        unsure = meanings == {meaning} == {"ranks"} and not (said or numbers.from_zero)
        if unsure and starts_at_zero(numbers.values):
            own = varied(own, doubt="0 could be the best rank, or mean unranked.")
            yield varied(own, -CLOSE, unranked=(*own.schema.unranked, "0"))
        yield from _directions(view, own, numbers)


def _meanings(view: View, numbers: Numbers) -> tuple[set[str], str]:
    """What speaks for ranks and for scores; both where nothing does."""
    columns, values, given = numbers.columns, numbers.values, view.given
    texts = [text for column in columns[:20] for text in column.labels[:_TEXTS_LOOKED_AT]]
    if np.isnan(values).all() or any(map(_is_place, texts)):
        return {"ranks"}, ""
    if given.low_is_better or (numbers.names and given.high_is_better >= set(numbers.names)):
        return {"scores"}, ""
    captions = [c.heading.question or c.name for c in columns]
    if all(words.is_marked_low(text) or words.is_marked_high(text) for text in captions):
        return {"scores"}, ""
    title = view.table.title
    stated = words.stated_values([title, *captions, *texts], np.nanmin(values), np.nanmax(values))
    meanings, totals = set(stated), [c.name for c in view.hinted("summary")]
    hints = {"rank": "ranks", "score": "scores"} if len(columns) == 1 else {}
    kinds = {hints.get(str(columns[0].hint)) or words.values_named(text) for text in captions}
    if len(kinds) == 1 and (kind := kinds.pop()):
        meanings |= {kind} if np.nanmax(values) >= 1 else {kind, "scores"}
    elif look_like_ranks(values) and "scores" not in map(words.values_named, [title, *totals]):
        meanings.add("ranks")
        # Ratings have labels more often than ranks do.
        if not stated and any(map(_LABELLED.search, texts)):
            meanings.add("scores")
    if stated and len(meanings) > 1:
        return meanings, f"these could be ranks or scores: the file says {named(stated.values())}."
    return meanings or {"ranks", "scores"}, ""


def _is_place(text: str) -> bool:
    return not text.isdecimal() and bool(Heading(text).place or re.fullmatch(r"T-?\d+", text))


def _directions(view: View, reading: Reading, numbers: Numbers) -> Iterator[Reading]:
    """A column of errors that runs against the others is a question. The word alone is a note."""
    schema, names = reading.schema, list(numbers.names[:_RANKINGS_COMPARED])
    said = schema.low_is_better | schema.high_is_better
    captions = [c.name for c in numbers.columns if schema.layout != "voters" and c.name not in said]
    scores = schema.values == "scores"
    if scores:
        marked = set(filter(words.is_marked_low, captions))
        if schema.layout == "voters" and words.is_marked_low(numbers.columns[0].heading.question):
            marked = {column.name for column in numbers.columns}
        reading = varied(reading, low_is_better=schema.low_is_better | marked)
        said |= marked | set(filter(words.is_marked_high, captions))
    costs = [n for n in dict.fromkeys(captions + names) if n not in said and words.is_cost(n)]
    if view.is_pinned or schema.layout == "voters":  # People may just disagree.
        said |= set(names) - set(costs)
    against = _against(reading, numbers, names, costs, said)
    if not against:
        text = f"read higher as better in {named(costs)}. If lower is, use --low-is-better."
        yield noted(reading, text) if costs and scores else reading
        return
    low, high = reading.schema.low_is_better, reading.schema.high_is_better
    doubt = f"the numbers in {named(against)} run against the others, so low may be better there."
    if scores:
        for flipped in (against, costs):
            up = high | set(against) - set(flipped)
            yield varied(reading, 0, doubt, low_is_better=low | set(flipped), high_is_better=up)
        yield varied(reading, -CLOSE, doubt, high_is_better=high | set(against))
    else:
        rest = set(names) - {*costs, *against, *low}
        yield varied(reading, -CLOSE, doubt, high_is_better=high | rest)
        yield varied(reading, -2 * CLOSE, doubt, low_is_better=low | set(against))


def _against(
    reading: Reading, numbers: Numbers, names: list[str], costs: list[str], said: frozenset[str]
) -> list[str]:
    """The rankings that nobody has vouched for and that, as read, disagree with the others."""
    schema, values = reading.schema, numbers.values[: len(names)]
    items, scores = values.shape[1], schema.values == "scores"
    if not names or items < 2 or (not costs and len(names) > 50) or look_like_ranks(values):
        return []
    flipped = schema.low_is_better if scores else schema.high_is_better
    signs = np.array([-1.0 if name in flipped else 1.0 for name in names])
    overall = numbers.overall if scores else ()
    agree = agreement(np.vstack([values * signs[:, None], *overall]))
    plain = np.flatnonzero([name not in costs for name in names] + [True] * len(overall))
    if not len(plain):
        return []
    # The plain rankings may fall into two camps, and the larger one sets the direction.
    sides = np.linalg.eigh(agree[np.ix_(plain, plain)])[1][:, -1]
    camp = plain[sides * (np.sign(sides).sum() or sides[0]) >= 0]
    found = []
    for k, name in enumerate(names):
        others = np.setdiff1d(plain if name in costs else camp, [k])
        if name in said or not len(others):
            continue
        mean, rest = agree[k, others].mean(), values[others[others < len(names)]]
        size = np.count_nonzero(~np.isnan(values[k]))
        contrary = scores and size > 3 and mean < np.clip(-2 / np.sqrt(size), *_CONTRARY)
        found += [name] * bool(
            mean < 0 if name in costs else contrary and stands_apart(values[k], rest)
        )
    return list(dict.fromkeys(found))
