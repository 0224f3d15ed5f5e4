"""A result as a Markdown table."""

import re
from collections.abc import Sequence

import attrs

from rankagg_core import Result, Writer
from rankagg_plugins.writers._results import Columns, captions, stacked, typeset

# Inline markup, with GitHub's additions: mathematics, strikethrough, mentions and emoji.
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$@#^]|:(?=\S)")


@attrs.frozen
class Markdown(Writer):
    """A result as a table in GitHub's Markdown, with its cost and bound below."""

    name = "markdown"
    extensions = (".md", ".markdown")
    gives_way = True

    def write_result(self, result: Result) -> str:
        return _page(result.to_columns(), [result])

    def write_results(self, results: Sequence[Result]) -> str:
        return _page(stacked(results), results)


def _page(columns: Columns, results: Sequence[Result]) -> str:
    (header, *rows), numeric = typeset(columns, _escaped)
    rule = ["--:" if right else ":--" for right in numeric]
    table = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
    return table + "".join(f"\n{_escaped(line)}\n" for line in captions(results))


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)
