"""Exports of Qualtrics."""

import os
import re
from collections import defaultdict

import attrs

from rankagg_core import Heading, Layout, Table

_IDS = '{"ImportId"'
_PART = re.compile(r"(.+?)_\d+(_RANK)?")


@attrs.frozen
class Qualtrics(Layout):
    """A Qualtrics export: column codes, then the questions, then a row of import IDs."""

    name = "qualtrics"
    gives_way = True

    def find_header(self, table: Table, header: bool | None) -> Table | None:
        rows = [table.row(row) for row in range(min(len(table), 3))]
        ids = [any(text.startswith(_IDS) for text in row) for row in rows]
        if ids[1:2] == [True]:  # The codes or the questions were deleted.
            return table.take(slice(2, None), _headings(rows[0], rows[0]))
        if len(rows) < 2 or not (any(ids) or _has_questions(*rows[:2])):
            return None
        return table.take(slice(2 + any(ids), None), _headings(*rows[:2]))


def _has_questions(codes: list[str], texts: list[str]) -> bool:
    pairs = zip(codes, texts, strict=True)
    return (
        sum(bool(re.fullmatch(r"Q[\d.]+_\d+", code)) and " - " in text for code, text in pairs) > 1
    )


def _headings(codes: list[str], texts: list[str]) -> list[Heading]:
    """Q1_1 and Q1_2 are parts of one question, and their texts start with it."""
    texts = [" ".join(text.split()) or code for code, text in zip(codes, texts, strict=True)]
    headings = [Heading(text, alias=code) for code, text in zip(codes, texts, strict=True)]
    questions = defaultdict(list)
    for column, (code, text) in enumerate(zip(codes, texts, strict=True)):
        # The order in which the choices were shown looks just like ranks.
        if " - " in text and " - Display Order" not in text and not text.endswith(" - Text"):
            part = _PART.fullmatch(code)
            questions[(part[1], part[2]) if part else text.partition(" - ")[0]].append(column)
    for columns in questions.values():
        start = os.path.commonprefix([texts[c] for c in columns])  # noqa: RUF071
        question = start.rpartition(" - ")[0]
        for column in columns if question else ():
            text = texts[column]
            name = text[len(question) + 3 :].removesuffix(" - Rank")
            headings[column] = Heading(text, question, name, codes[column])
    return headings
