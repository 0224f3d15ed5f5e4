"""Tables in GitHub's Markdown, alone or in a page of text."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._shared import quoted

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_RULE = re.compile(r"^(?=.*\|)[ \t]*+\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++[ \t]*+$", re.M)
# A program that prints a table for the terminal may colour it.
_COLOUR = re.compile(r"\x1b\[[\d;]*+m")
_BAR = re.compile(r"(?<!\\)\|")
_MARKUP = re.compile(r"[\\`*\[<&]|(?<!\w)_")
_TAG = re.compile(r"<(/?)(\w+)")
_STYLES = {"a", "b", "i", "u", "em", "strong", "ins", "mark", "code", "span", "font", "small"}
_STYLES |= {"div", "p", "center", "nobr", "img"}
# A raised or lowered mark must not run into the digits before it.
_SPACERS = {"br": (" ", " "), "sup": (" (", ")"), "sub": (" (", ")")}
# Parsing markup takes more than linear time in the length of a cell.
_LONGEST_MARKED_CELL = 4096
_LINES_OF_CAPTION = 3
_MOST_OFFERED = 30
_CELLS_REMEMBERED = 2**14


@attrs.define
class _Table:
    heading: str
    caption: list[str]
    """The text just above and below, which may say that lower is better."""
    rows: list[tuple[int, str]]


@attrs.frozen
class Markdown(Reader):
    """A table in a Markdown page. --sheet chooses among several."""

    name = "markdown"
    aliases = ("md",)
    gives_way = True

    def recognises(self, source: Source) -> bool:
        """The ending does not decide, since a page with no table may hold typed rankings."""
        return "|" in source.text and bool(_RULE.search(source.text) and _tables(source))

    def read(self, source: Source, found: Collector) -> None:
        found.add_table(_rows(source, _chosen(source, _tables(source))))


def _tables(source: Source) -> list[_Table]:
    tables: list[_Table] = []
    heading = ""
    above: list[str] = []
    below: _Table | None = None
    lines = [(n, text) for n, line in source.lines() if (text := _COLOUR.sub("", line).strip())]
    current: _Table | None = None
    for index, (number, line) in enumerate(lines):
        if _RULE.match(line) or (line.startswith("<!--") and line.endswith("-->")):
            continue
        has_bar = bool(_BAR.search(line))
        is_header = has_bar and index + 1 < len(lines) and _RULE.match(lines[index + 1][1])
        # Blank lines end no table, and neither does its own header, said again.
        if current and is_header and line == current.rows[0][1]:
            continue
        if is_header and not (current and number == lines[index - 1][0] + 1):
            current = _Table(heading, above[-_LINES_OF_CAPTION:], [(number, line)])
            tables.append(current)
            above, below = [], current
        elif current and has_bar and (line[0] == "|" or number == lines[index - 1][0] + 1):
            current.rows.append((number, line))
        elif below and line[0] == "|":
            raise source.error(
                "text parts this row from its table. Move the text, or give the row a header.",
                number,
            )
        elif title := re.match(r"#++\s(.*)", line):
            heading = title[1].strip()
            current, above, below = None, [heading], None
        else:
            current = None
            above.append(line)
            if below and len(above) == 1:
                below.caption.append(line)
    return tables


def _chosen(source: Source, tables: list[_Table]) -> _Table:
    if not tables:
        raise source.error("it has no table. One needs a header over a rule such as |---|---|.")
    if source.sheet is None:
        matching = tables
    else:
        wanted = source.sheet.strip().casefold()
        matching = [table for i, table in enumerate(tables, 1) if str(i) == wanted]
        matching = matching or [table for table in tables if table.heading.casefold() == wanted]
    if len(matching) == 1:
        return matching[0]
    choices = "".join(
        f"\n  --sheet {i}  # line {table.rows[0][0]}: {_described(table)}"
        for i, table in enumerate(tables[:_MOST_OFFERED], 1)
    )
    fault = f"has {len(matching):,} tables" if matching else f"has no table {source.sheet!r}"
    raise source.error(f"it {fault}. Choose one by its number or heading:{choices}")


def _described(table: _Table) -> str:
    header = quoted(" | ".join(_cells(table.rows[0][1])))
    return f"{quoted(table.heading)}, {header}" if table.heading else header


def _rows(source: Source, table: _Table) -> Iterator[tuple[int, list[str]]]:
    width = len(_cells(table.rows[0][1]))
    if table.caption:
        yield 0, [" ".join(table.caption)]
    for number, line in table.rows:
        cells = _cells(line)
        if any(cells[width:]):
            raise source.error(
                f"this row has {len(cells):,} cells, and the header has {width:,}. "
                r"Write a bar inside a cell as \|.",
                number,
            )
        if any(len(cell) > _LONGEST_MARKED_CELL and _MARKUP.search(cell) for cell in cells):
            raise source.error(
                f"a cell with markup is past the limit of {_LONGEST_MARKED_CELL:,} characters. "
                "Shorten it.",
                number,
            )
        shown = [_shown(cell) if _MARKUP.search(cell) else cell for cell in cells[:width]]
        yield number, shown + [""] * (width - len(shown))


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line.removeprefix("|"))
    return [cell.strip().replace("\\|", "|") for cell in (cells if cells[-1] else cells[:-1])]


@lru_cache(_CELLS_REMEMBERED)
def _shown(cell: str) -> str:
    """The text that the page shows for a cell, or else the description of its picture."""
    tokens = _parser().parseInline(cell)[0].children or []
    parts = []
    for token in tokens:
        tag = _TAG.match(token.content) if token.type == "html_inline" else None
        name = tag[2].lower() if tag else ""
        if tag and name in _SPACERS:
            parts.append(_SPACERS[name][bool(tag[1])])
        elif token.type != "image" and name not in _STYLES:
            parts.append(token.content)
    text = re.sub(r"\((\([^()]*+\))\)", r"\1", " ".join("".join(parts).split()))
    return text or " ".join(token.content for token in tokens if token.type == "image")


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    return MarkdownIt()
