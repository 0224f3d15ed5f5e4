"""What calamine doesn't tell about a sheet.

It reads errors and formulas with no saved value as blank cells, which would pass for unranked
items, and it allocates the whole rectangle that a sheet's cells span.
"""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

import attrs

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*+)(?<!/)>((?:[^<]++|<(?!/?(?:\w+:)?c[\s>]))*+)")
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]{1,7})(\d{1,10})["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")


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


def scan_sheets(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    """Scan every sheet, in the workbook's order."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    scans = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        xml = archive.read(posixpath.normpath(paths[link]).lstrip("/"))
        scans[sheet.get("name", "")] = _scan(xml, sheet.get("state", "visible") != "visible")
    return scans


def _scan(xml: bytes, hidden: bool) -> SheetScan:
    scan, rows, columns = SheetScan(hidden), set(), set()
    for cell in _CELL.finditer(xml):
        attributes, content = cell.groups()
        if not content:
            continue
        # References are optional. Without them, cells follow each other and cannot stray.
        reference = _REFERENCE.search(attributes)
        letters, digits = reference.groups() if reference else (b"A", b"1")
        columns.add(letters)
        rows.add(digits)
        if b't="e"' in attributes and reference and (value := _VALUE.search(content)):
            scan.errors[int(digits) - 1, _number(letters) - 1] = value[1].decode(errors="replace")
        elif (
            b't="str"' not in attributes and _FORMULA.match(content) and not _VALUE.search(content)
        ):
            scan.uncomputed = scan.uncomputed or (letters + digits).decode()
    scan.rows = max(map(int, rows), default=0)
    scan.columns = max(map(_number, columns), default=0)
    scan.spread = len(rows), len(columns)
    return scan


def _number(letters: bytes) -> int:
    """1 for column A, 27 for AA."""
    return sum((letter - ord("@")) * 26**i for i, letter in enumerate(reversed(letters.upper())))
