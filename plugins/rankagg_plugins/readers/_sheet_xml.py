"""What calamine doesn't tell about a sheet.

It reads errors and formulas with no saved value as blank cells, which would pass for unranked
items. It turns a negative time into a positive one, panics on a date that is far out of range, and
allocates the whole rectangle that a sheet's cells span.
"""

import posixpath
import re
import zipfile
from bisect import bisect_left
from xml.etree import ElementTree

import attrs

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*+)(?<!/)>((?:[^<]++|<(?!/?(?:\w+:)?c[\s>]))*+)")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s((?=[^<>]*\bhidden=["'][1t])[^<>]*+)""")
_BOUND = re.compile(rb"""\b(?:r|min|max)=["'](\d{1,10})""")
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]{1,7})(\d{1,10})["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_STYLE = re.compile(rb"""\bs=["'](\d{1,9})["']""")
# The built-in number formats for dates and times, and what in a custom one stands for neither.
_DATE_FORMATS = {str(number) for number in (*range(14, 23), 45, 46, 47)}
_LITERALS = re.compile(r'"[^"]*+"|[\\_*].|\[(?![hms]++\])[^\]]*+\]', re.I)
# Python's durations end here.
_MOST_DAYS = 999_999_999
_NEGATIVE_DATE = "######## (a negative date or time)"


@attrs.define
class SheetScan:
    """Where a sheet's filled cells are, and which of them have no usable value."""

    hidden: bool
    rows: int = 0
    columns: int = 0
    spread: tuple[int, int] = (0, 0)
    """How many different rows and columns are filled."""
    errors: dict[tuple[int, int], str] = attrs.Factory(dict)
    """`#DIV/0!` and the like, by row and column from 0."""
    uncomputed: str = ""
    """The first cell with a formula and no value."""
    doubtful: str = ""
    """The first formula whose value 0 may never have been computed, among others that were."""
    impossible: str = ""
    """The first date or time that calamine cannot hold."""
    out_of_view: str = ""
    """The first filled row or column that is hidden, by hand or by a filter."""


@attrs.frozen
class _Book:
    stale: bool
    """Whether it asks to be calculated on opening, as one does that no spreadsheet has saved."""
    date_styles: dict[int, str]
    """The format of each style for dates and times."""


def scan_sheets(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    """Scan every sheet, in the workbook's order."""
    # The names of a workbook's parts are the same in any letter case.
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(names[posixpath.normpath(path).lstrip("/").lower()])

    links = ElementTree.fromstring(part("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    root = ElementTree.fromstring(part("xl/workbook.xml"))
    book = _Book(
        any(each.get("fullCalcOnLoad") in ("1", "true") for each in root.iterfind("{*}calcPr")),
        _date_styles(part("xl/styles.xml")) if "xl/styles.xml" in names else {},
    )
    scans = {}
    for sheet in root.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        hidden = sheet.get("state", "visible") != "visible"
        scans[sheet.get("name", "")] = _scan(part(paths[link]), hidden, book)
    return scans


def _date_styles(xml: bytes) -> dict[int, str]:
    root = ElementTree.fromstring(xml)
    codes = dict.fromkeys(_DATE_FORMATS, "d") | {"46": "[h]"}
    for own in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = _LITERALS.sub("", own.get("formatCode", "")).lower()
    styles = (codes.get(xf.get("numFmtId", ""), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {style: code for style, code in enumerate(styles) if re.search("[dmyhs]", code)}


def _scan(xml: bytes, hidden: bool, book: _Book) -> SheetScan:
    scan, rows, columns = SheetScan(hidden), set(), set()
    zeros: dict[bytes, str] = {}
    computed = set()
    for cell in _CELL.finditer(xml):
        attributes, content = cell.groups()
        if not content:
            continue
        # References are optional. Without them, cells follow each other and cannot stray.
        reference = _REFERENCE.search(attributes)
        letters, digits = reference.groups() if reference else (b"A", b"1")
        columns.add(letters)
        rows.add(digits)
        value = match[1] if (match := _VALUE.search(content)) else b""
        if _FORMULA.match(content):
            if not value and b't="str"' not in attributes:
                scan.uncomputed = scan.uncomputed or (letters + digits).decode()
            elif book.stale and value == b"0":
                zeros.setdefault(letters, (letters + digits).decode())
            else:
                computed.add(letters)
        days, elapsed = _as_date(attributes, value, book) if book.date_styles else (0, False)
        if days < -_MOST_DAYS or (elapsed and days > _MOST_DAYS):
            scan.impossible = scan.impossible or (letters + digits).decode()
        if reference and (days < 0 or (value and b't="e"' in attributes)):
            shown = _NEGATIVE_DATE if days < 0 else value.decode(errors="replace")
            scan.errors[int(digits) - 1, _number(letters) - 1] = shown
    # XlsxWriter stores 0 for each formula, unless the program that calls it gives the value.
    never = (name for column, name in zeros.items() if column not in computed)
    scan.uncomputed = scan.uncomputed or next(never, "")
    scan.doubtful = next(iter(zeros.values()), "")
    scan.rows = max(map(int, rows), default=0)
    scan.columns = max(map(_number, columns), default=0)
    scan.spread = len(rows), len(columns)
    scan.out_of_view = _first_hidden(xml, rows, columns) if b"hidden=" in xml else ""
    return scan


def _first_hidden(xml: bytes, rows: set[bytes], columns: set[bytes]) -> str:
    filled = sorted((_number(letters), letters) for letters in columns)
    for kind, attributes in (match.groups() for match in _HIDDEN.finditer(xml)):
        if not (bounds := _BOUND.findall(attributes)):
            continue
        if kind == b"row" and bounds[0] in rows:
            return f"row {int(bounds[0])}"
        at = bisect_left(filled, (min(map(int, bounds)),))
        if kind == b"col" and at < len(filled) and filled[at][0] <= max(map(int, bounds)):
            return f"column {filled[at][1].decode()}"
    return ""


def _as_date(attributes: bytes, value: bytes, book: _Book) -> tuple[float, bool]:
    """The days in a cell with a date or time format, else 0; and whether it is a duration."""
    style = _STYLE.search(attributes)
    code = book.date_styles.get(int(style[1]) if style else 0)
    try:
        return (float(value), "[" in code) if code else (0, False)
    except ValueError:
        return 0, False


def _number(letters: bytes) -> int:
    """1 for column A, 27 for AA."""
    return sum((letter - ord("@")) * 26**i for i, letter in enumerate(reversed(letters.upper())))
