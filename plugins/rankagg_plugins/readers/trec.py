"""Retrieval runs: `query Q0 document rank score run` on each line."""

import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._shared import NUMBER, opening, quoted

_LINE = re.compile(rf"\S++\s++(\S++)\s++\S++\s++\d++\s++{NUMBER}\s++\S")
_LINES_LOOKED_AT = 5

_Key: TypeAlias = Literal["score", "rank"]


class _Hit(NamedTuple):
    line: int
    item: str
    rank: float
    score: float
    run: str


@attrs.frozen
class Trec(Reader):
    """A TREC run, as a table with the columns query, run, item and rank."""

    name = "trec"
    extensions = (".trec",)
    gives_way = True

    by: _Key | None = None
    """The field that orders the documents. The default is the score, as in trec_eval."""

    def recognises(self, source: Source) -> bool:
        """The ending .run is too common to decide, but with it any second field will do."""
        lines = [_LINE.match(line) for line in opening(source, "#")[:_LINES_LOOKED_AT]]
        if source.name.lower().endswith((".run", ".run.gz")) and any(lines[:1]):
            return True
        return any(line[1].upper() == "Q0" for line in lines if line)

    def read(self, source: Source, found: Collector) -> None:
        lists = _lists(source)
        keys = {owner: self.by or _key(source, hits) for owner, hits in lists.items()}
        if self.by is None and "rank" in keys.values():
            found.note("where all of a query's scores are equal, its ranks give the order.")
        if "score" in keys.values():
            found.note("the ranks are worked out from the scores, as in trec_eval.")
        if lists:
            found.add_table(_rows(lists, keys))


def _lists(source: Source) -> dict[tuple[str, str], list[_Hit]]:
    """The documents of each query and run."""
    queries = defaultdict(list)
    for number, line in source.lines():
        if line[0] == "#":
            continue
        try:
            fields = (line.replace('"', "") if line[0] == '"' else line).split()
            query, _, item, rank, score, run, *more = fields
            hit = _Hit(number, item, float(rank), float(score), sys.intern(run))
            # Further fields are allowed, but a space in a document's name must not shift the rest.
            if (
                math.isnan(hit.rank)
                or math.isnan(hit.score)
                or (more and re.fullmatch(NUMBER, run))
            ):
                raise ValueError
        except ValueError:
            raise source.error(
                "a line of a run has a query, Q0, a document, a rank, a score and the run's name, "
                f"as in '51 Q0 d7 1 9.5 bm25'. This has {quoted(line)}. Correct it, or set "
                "--format.",
                number,
            ) from None
        queries[query].append(hit)
    lists = defaultdict(list)
    for query, hits in queries.items():
        # Some tools put other things in the last field. In two runs, the ranks start again.
        one_run = len({hit.rank for hit in hits}) == len(hits)
        for hit in hits:
            lists[query, hits[0].run if one_run else hit.run].append(hit)
    return lists


def _key(source: Source, hits: list[_Hit]) -> _Key:
    """The score, unless it is a constant. Scores that rise with the rank may be distances."""
    ranked = sorted(hits, key=attrgetter("rank"))
    steps = [b.score - a.score for a, b in pairwise(ranked) if a.rank < b.rank]
    if steps and len({hit.score for hit in hits}) == 1:
        return "rank"
    if any(step > 0 for step in steps) and not any(step < 0 for step in steps):
        raise source.error(
            "the first rank has the lowest score. Say which gives the order:\n"
            f"  --format trec:by=rank   # puts {quoted(ranked[0].item)} first\n"
            f"  --format trec:by=score  # puts {quoted(ranked[-1].item)} first, as trec_eval does",
            ranked[0].line,
        )
    return "score"


def _rows(
    lists: dict[tuple[str, str], list[_Hit]], keys: dict[tuple[str, str], _Key]
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The ranks start at 1, and equal values share one."""
    yield 0, ("query", "run", "item", "rank")
    for (query, run), hits in lists.items():
        key = keys[query, run]
        best_first = sorted(hits, key=attrgetter(key), reverse=key == "score")
        place = 1
        for _, tie in groupby(best_first, key=attrgetter(key)):
            rank = str(place)
            for hit in tie:
                yield hit.line, (query, run, hit.item, rank)
                place += 1
