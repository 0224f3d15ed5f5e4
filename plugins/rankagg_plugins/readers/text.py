"""Rankings as people type them."""

import json
import re
from collections import Counter

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._shared import quoted

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
# A # inside a word (C#) or before a digit (Team #1) is part of the label.
_COMMENT = r"\s#(?!\d)"
_BETTER = r">|≻|\s->"
# An = inside a web address is no tie.
_ADDRESS = r"(?:://|\?\w++=)[^\s>≻]*+"
_LABEL = re.compile(
    rf"\s*+(?:(?P<quoted>{_QUOTED})|(?P<bare>(?:{_ADDRESS}|(?!{_COMMENT}|{_BETTER})[^=])*+))"
    rf"\s*?(?:(?P<sign>{_BETTER}|=)|{_COMMENT}.*|$)"
)
# Neither a time (10:30) nor an address (http://…) starts with a class.
_CLASS = re.compile(rf'({_QUOTED}|[^">≻=:]++)\s*+:(?!//)(?!(?<=\d:)\d\d)')
_COUNT_BEFORE = re.compile(r"\d++(?:\s*+[*×]|\s*+x\s|\s)\s*+(.+)")
_COUNT_AFTER = re.compile(r"([^*^]++)(?:[*^]\s*+\d++\s*+)++")


@attrs.frozen
class _Line:
    number: int
    class_name: str
    order: list[list[str]]
    bare: bool
    """Whether it has one unquoted label, which may be a title or a list with no signs."""
    text: str


@attrs.frozen
class Text(Reader):
    """One ranking a line, as in `critics: a > b = c`; or one list, an item a line."""

    name = "text"
    aliases = ("txt",)

    def recognises(self, source: Source) -> bool:
        return True

    def read(self, source: Source, found: Collector) -> None:
        lines = _parsed_lines(source)
        uses = Counter(
            label.casefold() for line in lines for group in line.order for label in group
        )
        if len(uses) > 1 and all(line.bare and not line.class_name for line in lines):
            _add_list(source, lines, found)
            return
        _refuse_lost_colons(source, lines)
        _refuse_counts(source, lines)
        signed = not all(line.bare for line in lines)
        for line in lines:
            label = line.order[0][0]
            several = bool(re.search(r"[\s,;]", label))
            stray = uses[label.casefold()] == 1 and (several or not line.class_name)
            if line.bare and (stray if signed else several):
                raise source.error(
                    "this is no ranking. Put > between items, # before a title, "
                    'or "quotes" around a single item.',
                    line.number,
                )
            found.add_order(line.order, place=line.number, class_name=line.class_name)
        if lines and all(line.class_name.isdecimal() for line in lines):
            found.note(
                "read the numbers before the colons as classes. They are not counts; "
                "--format abif reads them so."
            )


def _refuse_lost_colons(source: Source, lines: list[_Line]) -> None:
    classes = {line.class_name.casefold() for line in lines} - {""}
    for line in lines:
        word, _, rest = line.order[0][0].partition(" ")
        if rest and not line.class_name and word.casefold() in classes:
            raise source.error(f"{word!r} is a class elsewhere. Put a colon after it.", line.number)


def _refuse_counts(source: Source, lines: list[_Line]) -> None:
    """`9 a > b` and `a > b * 9`: several labels that stand only there, and hold another item."""
    orders = [[label for group in line.order for label in group] for line in lines]
    for end, pattern in ((0, _COUNT_BEFORE), (-1, _COUNT_AFTER)):
        matches = enumerate(pattern.fullmatch(order[end]) for order in orders)
        counted = [(i, (match[0], match[1].strip())) for i, match in matches if match]
        if not counted:
            continue
        inner = {label for order in orders for label in (order[:-1] if end else order[1:])}
        items = inner | {order[end] for order in orders}
        doubles = [
            (lines[i].number, label, item)
            for i, (label, item) in counted
            if label not in inner and f'{label}"' not in lines[i].text
            if item in items and item not in orders[i]
        ]
        if len({label for _, label, _ in doubles}) > 1:
            number, label, item = doubles[0]
            raise source.error(
                f"{quoted(label)} looks like {quoted(item)} with a count. Counts are read from "
                "9: a > b with --format abif, and from a > b * 9 with --format cvotes. If it is "
                'an item, put "quotes" around it.',
                number,
            )


def _parsed_lines(source: Source) -> list[_Line]:
    texts = [(number, text) for number, text in source.lines() if not text.startswith("#")]
    lines = [_parse(source, number, text, _CLASS.match(text)) for number, text in texts]
    # "Alien: Covenant > Up" has no class if "Alien: Covenant" is an item on another line.
    labels = {label for line in lines for group in line.order for label in group if ":" in label}
    for index, (number, text) in enumerate(texts if labels else ()):
        start = _LABEL.match(text)
        if start and (start["bare"] or "").strip() in labels:
            lines[index] = _parse(source, number, text, None)
    return lines


def _parse(source: Source, number: int, text: str, prefix: re.Match[str] | None) -> _Line:
    if prefix and re.search(_COMMENT, prefix[1]) and not prefix[1].startswith('"'):
        prefix = None
    order: list[list[str]] = [[]]
    position = prefix.end() if prefix else 0
    while True:
        match = _LABEL.match(text, position)
        assert match is not None, "a bare label matches up to any sign or the end"
        order[-1].append(_label(source, number, (match["quoted"] or match["bare"]).strip()))
        if not match["sign"]:
            break
        if match["sign"] != "=":
            order.append([])
        position = match.end()
    class_name = _label(source, number, prefix[1].strip()) if prefix else ""
    bare = len(order) == len(order[0]) == 1 and not match["quoted"]
    return _Line(number, class_name, order, bare, text)


def _label(source: Source, number: int, text: str) -> str:
    if re.fullmatch(_QUOTED, text):
        try:
            return str(json.loads(text, strict=False))
        except ValueError:
            raise source.error(r"inside quotes, write a backslash as \\.", number) from None
    if not text or re.match(r"#(?!\d)", text):
        fault = (
            "an item is missing beside a >, = or colon. Complete the line. A # starts a comment, "
            'so put "quotes" around a label such as "#ff0000"'
        )
    elif text.startswith('"') and text.count('"') == 1:
        fault = "a quote is not closed. Close it"
    elif re.search(r"\s<\s|^\w+<\w+", text):
        fault = 'write the best item first, with >. Put "quotes" around a label that has a <'
    else:
        return text
    raise source.error(f"{fault}.", number)


def _add_list(source: Source, lines: list[_Line], found: Collector) -> None:
    labels = [line.order[0][0] for line in lines]
    numbered = [re.fullmatch(rf"{i}[.)]\s+(.+)", label) for i, label in enumerate(labels, 1)]
    if all(numbered):
        labels = [match[1] for match in numbered if match]
    elif {"1", "2"} <= {m[1] for label in labels if (m := re.match(r"(\d+)[.)]\s", label))}:
        raise source.error(
            "this line breaks the numbered list. Put # before a title. For several rankings, "
            "write each on one line, as in: ann: a > b > c",
            lines[numbered.index(None)].number,
        )
    first_lines: dict[str, int] = {}
    for line, label in zip(lines, labels, strict=True):
        if first_lines.setdefault(label, line.number) != line.number:
            raise source.error(
                f"with no > in the file, it is one list, but {label!r} is on line "
                f"{first_lines[label]} too. Keep one, or write rankings as: a > b > c",
                line.number,
            )
    found.add_order(labels, place=lines[0].number)
    found.note(f"read as one ranking with an item a line, from {labels[0]!r} down.")
