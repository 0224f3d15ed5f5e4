"""The bucket lists of corankco: `[{a}, {b, c}]`, or `name : [[a], [b, c]]`."""

import json
import re
from collections.abc import Iterator

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._shared import opening

_COMMENTS = ("%", "#")
_BUCKET = r"(?:\{[^\[\]{}:]*+\}|\[[^\[\]{}:]*+\])"
_NAME = r'(?:([^\[\]{}":]*+):)?\s*+'
_LINE = re.compile(rf"{_NAME}\[((?:\s*+{_BUCKET}\s*+,?)*+)\s*+\]")
_CURLY_START = re.compile(rf"{_NAME}\[\s*+\{{[^\[\]{{}}:]++\}}")
_SQUARE_START = re.compile(rf"{_NAME}\[\s*+\[")
# So that the error for a title says what the file is.
_LINES_LOOKED_AT = 4
_LABEL = re.compile(r"""\s*+(?:'([^']*+)'\s*+|"([^"]*+)"\s*+|([^,]*+))(?:,|$)""")


@attrs.frozen
class Buckets(Reader):
    """Lists of tie groups, as corankco writes them: [{a}, {b, c}] on each line."""

    name = "buckets"
    gives_way = True

    def recognises(self, source: Source) -> bool:
        """Square brackets around numbers may be JSON, and are then left to its reader."""
        lines = opening(source, _COMMENTS)[:_LINES_LOOKED_AT]
        if any(map(_CURLY_START.match, lines)):
            return True
        if not (lines and _SQUARE_START.match(lines[0])):
            return False
        _, line = next(_lines(source))
        may_be_json = source.text.lstrip().startswith("[")
        return bool(_LINE.fullmatch(line)) and not (may_be_json and _is_json(line))

    def read(self, source: Source, found: Collector) -> None:
        for number, line in _lines(source):
            if not (match := _LINE.fullmatch(line)):
                raise source.error(
                    "write a ranking as [{a}, {b, c}], with no brackets or colons in a label, "
                    "and % before a comment.",
                    number,
                )
            buckets = (bucket[1:-1].strip() for bucket in re.findall(_BUCKET, match[2]))
            order = [_labels(bucket) for bucket in buckets if bucket]
            if any("\t" in label for tie in order for label in tie):
                raise source.error("put commas between the labels of a bucket, not tabs.", number)
            found.add_order(order, place=number, voter=(match[1] or "").strip())


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """The rankings. A backslash at the end of a line continues it."""
    parts: list[str] = []
    for number, line in source.lines():
        if line.startswith(_COMMENTS):
            continue
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            yield number, "".join(parts)
            parts = []
    if parts:
        yield number, "".join(parts)


def _labels(bucket: str) -> list[str]:
    """Python puts quotes around the labels when it prints a set."""
    matches = (match for match in _LABEL.finditer(bucket) if match[0])
    return ["".join(match.groups("")).strip() for match in matches]


def _is_json(line: str) -> bool:
    try:
        json.loads(line, parse_int=str)
    except ValueError:
        return False
    return True
