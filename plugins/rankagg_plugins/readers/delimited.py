"""CSV, TSV and other tables in plain text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers.blt import Blt

if TYPE_CHECKING:
    import _csv

_NAMED = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
# Where two split equally well, the earlier is the separator: cells hold commas more than tabs.
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_ROWS = 100
_EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[,;\t]*\n')
# A line with signs, with a class, or with one quoted item.
_TEXT_FORMAT = re.compile(r'[>≻]|\s=\s|^[^,;\t"]+(=[^,;\t]+$|: )|^"(\\.|[^"\\])*"(:|$)')
_MARKDOWN_RULE = re.compile(r"^(?=.*--)[-|: ]++$", re.M)
# Between tabs, few programs quote anything, so a cell may start with a quoted word.
_QUOTED_START = re.compile(r'(?<![^\t\n])"[^"\t\n]++"[^"\t\n][^\t\n]*+')
_MARKUP = re.compile(r"\s*<(!doctype|html|\?xml)", re.I)


def _separator(text: str | None) -> str | None:
    if text is not None and text not in _NAMED and (len(text) != 1 or text in '"\r\n'):
        raise ValueError(f"separator must be one character, or one of {', '.join(_NAMED)}.")
    return text


@attrs.frozen
class Delimited(Reader):
    """A table with commas, semicolons, tabs, bars or spaces between its cells."""

    name = "csv"
    aliases = ("tsv",)
    extensions = (".csv", ".tsv", ".tab")

    separator: str | None = attrs.field(default=None, converter=_separator)

    def recognises(self, source: Source) -> bool:
        sample = source.text[:_SAMPLE_CHARACTERS]
        lines = [line for line in sample.split("\n") if line.strip() and line.strip()[0] != "#"]
        if 2 * sum(bool(_TEXT_FORMAT.search(line)) for line in lines) >= len(lines):
            return False
        return _likeliest_separator(sample) is not None

    def read(self, source: Source, found: Collector) -> None:
        text = source.text
        if _MARKUP.match(text):
            raise source.error("this is a web page or XML, not a table. Export it as CSV.")
        if self.separator is None and Blt().recognises(source):
            found.note("read as BLT ballots. For a table, use --format csv:separator=comma.")
            Blt().read(source, found)
            return
        separator = self.separator and _NAMED.get(self.separator, self.separator)
        if hint := _EXCEL_HINT.match(text):
            separator, text = separator or hint[1], text[hint.end() - 1 :]
        separator = separator or _likeliest_separator(text[:_SAMPLE_CHARACTERS]) or ","
        if separator == "|":
            text = _MARKDOWN_RULE.sub("", text)
        found.add_table(_rows(source, text, separator), decimal_point=separator in ", |")


def _reader(text: str, separator: str, strict: bool) -> "_csv.Reader":
    if separator == " ":
        text = re.sub(r"(?m)^ +|(?<! ) +$", "", text)
    elif '" ' in text:
        # The csv module takes no space between a closing quote and the separator.
        text = re.sub(
            rf'(?m)(?<=[^"{re.escape(separator)}\s])" +(?={re.escape(separator)}|$)', '"', text
        )
    if separator == "\t" and '"' in text:
        text = _QUOTED_START.sub(lambda cell: '"' + cell[0].replace('"', '""') + '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(source: Source, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = _reader(text, separator, strict=True), 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            fault = f"a cell is longer than {csv.field_size_limit():,} characters. Close its quote"
        else:
            fault = (
                'a quote is not closed where its cell ends. Close it, and write a " inside as ""'
            )
        raise source.error(f"{fault}.", line) from None


def _likeliest_separator(sample: str) -> str | None:
    """The separator that splits the most rows, and of those the most evenly."""
    fits = {separator: _fit(sample, separator) for separator in _SEPARATORS}
    best = max(fits, key=fits.__getitem__)
    if fits[best] > (0.5, 0):
        return best
    return " " if _is_spaced(sample) else None


def _fit(sample: str, separator: str) -> tuple[float, float]:
    """The share of rows that have several cells, and the share with the commonest number."""
    rows = _reader(sample, separator, strict=False)
    widths = [len(row) for row in islice(rows, _SAMPLE_ROWS) if row and not row[0].startswith("# ")]
    split = [width for width in widths if width > 1]
    if not split:
        return 0.0, 0.0
    return len(split) / len(widths), Counter(split).most_common(1)[0][1] / len(split)


def _is_spaced(sample: str) -> bool:
    """Whether spaces part cells, and not the words of one label a line."""
    rows = [line.split() for line in sample.split("\n")[:_SAMPLE_ROWS] if line.strip()]
    rows = [row for row in rows if row[0] != "#"]
    if not rows or min(map(len, rows)) < 2:
        return False
    numbers = all(
        re.fullmatch(r"[-+]?[\d.]+|NA", cell) for row in rows[1:] or rows for cell in row[1:]
    )
    rearranged = len(rows) > 1 and all(sorted(row) == sorted(rows[0]) for row in rows)
    return rearranged or (numbers and len(rows[-1]) > 2)
