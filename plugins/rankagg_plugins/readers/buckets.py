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
_START = re.compile(rf"{_NAME}\[\s*+{_BUCKET}")
_LABEL = re.compile(r"""\s*+(?:'([^']*+)'\s*+|"([^"]*+)"\s*+|([^,]*+))(?:,|$)""")


@attrs.frozen
class Buckets(Reader):
    """Lists of tie groups, as corankco writes them: [{a}, {b, c}] on each line."""

    name = "buckets"
    gives_way = True

    def recognises(self, source: Source) -> bool:
        if not _START.match("".join(opening(source, _COMMENTS)[:1])):
            return False
        _, line = next(_lines(source))
        return bool(_LINE.fullmatch(line)) and not (
            source.text.lstrip().startswith("[") and _is_json(line)
        )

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
